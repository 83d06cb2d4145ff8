namespace Wavegraph.Formats;

/// <summary>What is known of the radio behind frames that have no site. Link <c>stream * Antennas + antenna</c> is one of its chains.</summary>
/// <param name="CarrierHz">The centre frequency, where the capture gives it.</param>
/// <param name="Streams">The number of transmit streams.</param>
/// <param name="Antennas">The number of receive antennas.</param>
[HeaderPart("radio")]
public sealed record LoneRadio(double? CarrierHz, int Streams, int Antennas);
