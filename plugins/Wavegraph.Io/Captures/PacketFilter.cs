using Wavegraph.Algorithms.RoundTrip;

namespace Wavegraph.Io.Captures;

/// <summary>Keeps the packets of one sender, or of one shape.</summary>
internal sealed class PacketFilter(long? sender, string? shape)
{
    private const int MostListed = 12;

    /// <summary>Null where the options ask for no filter.</summary>
    public static PacketFilter? Of(IReadOnlyDictionary<string, string> options)
    {
        var (address, shape) = (options.GetValueOrDefault("sender"), options.GetValueOrDefault("shape"));
        var sender = address is null
            ? null
            : (long?)
                (
                    MacAddress.Parse(address.Trim())
                    ?? throw new InputException($"The sender '{address}' is no address. Write it as aa:bb:cc:dd:ee:ff.")
                ).Value;
        return address is null && shape is null ? null : new(sender, shape?.Replace(" ", "").ToLowerInvariant());
    }

    /// <summary>Transmit streams, receive antennas and stored subcarriers, as in 2x3x30.</summary>
    public static string ShapeOf(CsiPacket packet) => $"{packet.Streams}x{packet.Antennas.Count}x{packet.Csi.Subcarriers}";

    public IEnumerable<Timed<CsiPacket>> Apply(IEnumerable<Timed<CsiPacket>> packets, string name)
    {
        var (others, hasAny) = (new SortedSet<string>(StringComparer.Ordinal), false);
        foreach (var packet in packets)
        {
            if ((sender is null || packet.Value.Sender == sender) && (shape is null || ShapeOf(packet.Value) == shape))
            {
                hasAny = true;
                yield return packet;
            }
            else if (!hasAny && others.Count < MostListed)
            {
                others.Add(ShapeOf(packet.Value) + (packet.Value.Sender is { } from ? $" from {new MacAddress(from)}" : " with no sender"));
            }
        }

        if (!hasAny && others.Count > 0)
            throw new InputException(
                $"No packet of {name} has the sender and shape that were asked for. Choose among {string.Join(", ", others)}."
            );
    }
}
