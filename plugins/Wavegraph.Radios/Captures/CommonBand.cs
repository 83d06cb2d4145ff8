using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Radios.Captures;

/// <summary>The usable subcarriers that a capture's packets share, from the lowest up, and where each packet stores them.</summary>
internal sealed class CommonBand
{
    // A few narrow packets, such as beacons, are left out rather than allowed to narrow all the others.
    private const double LeastServed = 0.9;
    private const int MostRemembered = 64;

    private (IReadOnlyList<double> Offsets, IReadOnlyList<bool> Usable, int[]? Columns)[] layouts = [];

    public CommonBand(IEnumerable<(CsiPacket Sample, long Packets)> heard)
    {
        var kinds = heard
            .Select(kind => (Tones: kind.Sample.OffsetsHz.Where((_, column) => kind.Sample.IsUsable(column)).ToHashSet(), kind.Packets))
            .ToList();
        var choices = kinds.FindAll(kind => kind.Tones.Count > 0);
        if (choices.Count == 0)
            throw new InputException(
                "No packet has a usable subcarrier. If the source's 'field' is ht, make the sender use 802.11n, or choose legacy."
            );
        var served = choices.ConvertAll(choice => kinds.Sum(kind => kind.Tones.IsSupersetOf(choice.Tones) ? kind.Packets : 0));
        double[] tones = [.. choices.Where((_, i) => served[i] >= LeastServed * served.Max()).MaxBy(choice => choice.Tones.Count).Tones];
        Array.Sort(tones);
        OffsetsHz = tones;
    }

    public IReadOnlyList<double> OffsetsHz { get; private set; }

    /// <summary>Makes bands alike that differ by a few tones, as those of two kinds of board do. Others stay as they are.</summary>
    public static void Reconcile(IReadOnlyList<CommonBand> bands)
    {
        double[] shared = [.. bands.Select(band => band.OffsetsHz.AsEnumerable()).Aggregate(Enumerable.Intersect)];
        if (shared.Length < LeastServed * bands.Max(band => band.OffsetsHz.Count))
            return;
        foreach (var band in bands)
            band.KeepOnly(shared);
    }

    public void KeepOnly(double[] offsetsHz) => (OffsetsHz, layouts) = (offsetsHz, []);

    /// <summary>The stored column of each subcarrier. Empty where they are stored just so, and null where the packet lacks some.</summary>
    [MethodImpl(Simd.Hot)]
    public int[]? ColumnsOf(CsiPacket packet)
    {
        foreach (var (offsets, usable, columns) in layouts)
        {
            if (ReferenceEquals(offsets, packet.OffsetsHz) && ReferenceEquals(usable, packet.Usable))
                return columns;
        }

        return Learn(packet);
    }

    private int[]? Learn(CsiPacket packet)
    {
        var stored = new Dictionary<double, int>();
        for (var column = 0; column < packet.OffsetsHz.Count; column++)
        {
            if (packet.IsUsable(column))
                stored.TryAdd(packet.OffsetsHz[column], column);
        }

        int[] found = [.. OffsetsHz.Select(offset => stored.GetValueOrDefault(offset, -1))];
        var columns =
            found.Contains(-1) ? null
            : found.SequenceEqual(Enumerable.Range(0, packet.OffsetsHz.Count)) ? []
            : found;
        layouts = [(packet.OffsetsHz, packet.Usable, columns), .. layouts.Take(MostRemembered - 1)];
        return columns;
    }
}
