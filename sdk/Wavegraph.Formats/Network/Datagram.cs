namespace Wavegraph.Formats;

/// <summary>One UDP datagram, from a capture file or a socket.</summary>
/// <param name="Port">The port that it was sent to.</param>
/// <param name="Payload">Its content.</param>
public sealed record Datagram(int Port, ReadOnlyMemory<byte> Payload)
{
    /// <summary>Whether the capture kept less than was sent.</summary>
    public bool IsCut { get; init; }
}
