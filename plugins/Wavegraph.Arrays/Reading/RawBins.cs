using Wavegraph.Formats;

namespace Wavegraph.Arrays.Reading;

/// <summary>Interleaved integers are a radio's buffer as it came: in its own order, with its guard bins.</summary>
internal static class RawBins
{
    private const int SampledFrames = 1000;

    /// <summary>Narrows the layout to the bins that hold the channel, from the lowest up, and gives their axis.</summary>
    public static Axis KeepUsable(ArrayLayout layout, IEnumerable<StoredArray> arrays)
    {
        var (found, levels) = Survey(layout, arrays);
        var kept = Ascending(found).FindAll(bin => bin.Item.IsUsable && levels[bin.Index] > 0);
        if (kept.Count == 0)
            return Axis.Counting("subcarrier", layout.Subcarriers);
        layout.Keep(kept.Select(bin => bin.Index));
        return found.Order == BinOrder.Unknown
            ? Axis.Counting("subcarrier", kept.Count)
            : new("subcarrier offset", "Hz", kept.ConvertAll(bin => bin.Item.OffsetHz));
    }

    /// <summary>Puts all the bins of one field in the order that a site counts them in, from the lowest up.</summary>
    public static void Sort(ArrayLayout layout, IEnumerable<StoredArray> arrays)
    {
        if (Survey(layout, arrays).Found is var found && found.First == found.Bins)
            layout.Keep(Ascending(found).Select(bin => bin.Index));
    }

    private static List<(int Index, (double OffsetHz, bool IsUsable) Item)> Ascending(BinLayout found) =>
        [.. found.Subcarriers().Index().OrderBy(bin => bin.Item.OffsetHz)];

    private static (BinLayout Found, float[] Levels) Survey(ArrayLayout layout, IEnumerable<StoredArray> arrays)
    {
        var (bins, size) = (layout.Subcarriers, layout.Links * layout.Subcarriers);
        var (levels, real, imaginary) = (new float[bins], new float[size], new float[size]);
        var frames = 0;
        foreach (var start in arrays.Where(layout.Fits).SelectMany(layout.Starts))
        {
            layout.Read(start, real, imaginary);
            for (var i = 0; i < size; i++)
                levels[i % bins] += float.IsFinite(real[i] + imaginary[i]) ? Math.Abs(real[i]) + Math.Abs(imaginary[i]) : 0;
            if (++frames == SampledFrames)
                break;
        }

        return (BinLayout.Of(levels, new float[bins], isEsp32: true), levels);
    }
}
