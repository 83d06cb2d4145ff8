using Wavegraph.Formats;

namespace Wavegraph.Radios.Captures;

/// <summary>Keeps the packets of one sender, or of one shape.</summary>
internal sealed class PacketFilter(long? sender, string? shape)
{
    private const int MostListed = 12;

    private readonly SortedSet<string> others = new(StringComparer.Ordinal);
    private bool hasKept;

    /// <summary>Null where the options ask for no filter.</summary>
    public static PacketFilter? Of(RadioOptions options) => Of(options.Sender, options.Shape);

    public static PacketFilter? Of(string? address, string? shape)
    {
        address = MeansAll(address) ? null : address;
        var sender = address is null
            ? null
            : (long?)
                (
                    MacAddress.Parse(address.Trim())
                    ?? throw new InputException($"The sender '{address}' is no address. Write it as aa:bb:cc:dd:ee:ff, or give all.")
                ).Value;
        return address is null && shape is null ? null : new(sender, shape?.Replace(" ", "").ToLowerInvariant());
    }

    public static bool MeansAll(string? sender) => "all".Equals(sender?.Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>Transmit streams, receive antennas and stored subcarriers, as in 2x3x30.</summary>
    public static string ShapeOf(CsiPacket packet) => $"{packet.Streams}x{packet.Antennas.Count}x{packet.Csi.Subcarriers}";

    public bool Keeps(CsiPacket packet)
    {
        if ((sender is null || packet.Sender == sender) && (shape is null || ShapeOf(packet) == shape))
            return hasKept = true;
        if (!hasKept && others.Count < MostListed)
            others.Add(ShapeOf(packet) + (packet.Sender is { } from ? $" from {new MacAddress(from)}" : " with no sender"));
        return false;
    }

    /// <summary>What there was to choose from, if packets came and none was kept.</summary>
    public string? WhyNothing(string name) =>
        hasKept || others.Count == 0
            ? null
            : $"No packet of {name} has the sender and shape that were asked for. Choose among {string.Join(", ", others)}.";

    public IEnumerable<Timed<CsiPacket>> Apply(IEnumerable<Timed<CsiPacket>> packets, string name)
    {
        foreach (var packet in packets.Where(packet => packet.IsIdle || Keeps(packet.Value)))
            yield return packet;
        if (WhyNothing(name) is { } why)
            throw new InputException(why);
    }
}
