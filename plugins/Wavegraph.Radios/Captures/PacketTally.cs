using Wavegraph.Formats;

namespace Wavegraph.Radios.Captures;

/// <summary>What one radio heard from one sender on one channel, gathered in level memory. No packet's values are read.</summary>
internal sealed class PacketTally(long? sender, double carrierHz)
{
    public const int MostKept = 400;

    // Damage can make any number of layouts, each of them rare.
    private const int MostLayouts = 256;

    private readonly RateSurvey rate = new();
    private int latestLayout;

    public long? Sender => sender;

    /// <summary>NaN where the format gives none.</summary>
    public double CarrierHz => carrierHz;

    public long Packets { get; private set; }

    public List<Timed<CsiPacket>> First { get; } = [];

    public Timed<CsiPacket> Last { get; private set; }

    /// <summary>A packet of each combination of antennas, streams and subcarriers, and how many there were.</summary>
    public List<(CsiPacket Sample, long Packets)> Layouts { get; } = [];

    public SignalLevel Level { get; } = new();

    public double? Rate => rate.Rate;

    public void Add(Timed<CsiPacket> packet)
    {
        (Packets, Last) = (Packets + 1, packet);
        rate.Add(packet.Time);
        Level.Add(packet.Value);
        if (First.Count < MostKept)
            First.Add(packet);
        if (Layouts.Count == 0 || !AreAlike(Layouts[latestLayout].Sample, packet.Value))
            latestLayout = LayoutOf(packet.Value);
        Layouts[latestLayout] = (Layouts[latestLayout].Sample, Layouts[latestLayout].Packets + 1);
    }

    private static bool AreAlike(CsiPacket one, CsiPacket other) =>
        one.Csi.Links == other.Csi.Links
        && Same(one.Antennas, other.Antennas)
        && Same(one.OffsetsHz, other.OffsetsHz)
        && Same(one.Usable, other.Usable);

    private static bool Same<T>(IReadOnlyList<T> one, IReadOnlyList<T> other) => ReferenceEquals(one, other) || one.SequenceEqual(other);

    private int LayoutOf(CsiPacket packet)
    {
        if (Layouts.FindIndex(layout => AreAlike(layout.Sample, packet)) is >= 0 and var known)
            return known;
        if (Layouts.Count == MostLayouts)
            Layouts.Remove(Layouts.MinBy(layout => layout.Packets));
        Layouts.Add((packet, 0));
        return Layouts.Count - 1;
    }
}
