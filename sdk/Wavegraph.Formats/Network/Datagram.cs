namespace Wavegraph.Formats;

/// <summary>One UDP datagram, from a capture file or a socket.</summary>
/// <param name="Port">The port that it was sent to.</param>
/// <param name="Payload">Its content. It is shorter than what was sent where the capture cut the packet.</param>
public sealed record Datagram(int Port, ReadOnlyMemory<byte> Payload);
