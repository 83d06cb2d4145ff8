using Wavegraph.Formats;

namespace Wavegraph.Arrays.Reading;

/// <summary>Interleaved integers are a radio's buffer as it came: in its own order, with its guard bins.</summary>
internal static class RawBins
{
    private const int SampledFrames = 1000;

    /// <summary>Narrows the layout to the bins that hold the channel, from the lowest up, and gives their axis.</summary>
    public static Axis KeepUsable(ArrayLayout layout, IEnumerable<StoredArray> arrays)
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

        var found = BinLayout.Of(levels, new float[bins], isEsp32: true);
        var kept = found
            .Subcarriers()
            .Index()
            .Where(bin => bin.Item.IsUsable && levels[bin.Index] > 0)
            .OrderBy(bin => bin.Item.OffsetHz)
            .ToList();
        if (kept.Count == 0)
            return Axis.Counting("subcarrier", bins);
        layout.Keep(kept.Select(bin => bin.Index));
        return found.Order == BinOrder.Unknown
            ? Axis.Counting("subcarrier", kept.Count)
            : new("subcarrier offset", "Hz", kept.ConvertAll(bin => bin.Item.OffsetHz));
    }
}
