namespace Wavegraph.Estimation;

/// <summary>The evenly spaced frequencies of a stream of Doppler spectra.</summary>
public sealed record DopplerBins(double First, double Step, int Count)
{
    /// <summary>What a header calls the axis of a Doppler spectrum.</summary>
    public const string AxisName = "Doppler";

    /// <summary>The bins of a stream that has one Doppler spectrum for each link of its site.</summary>
    public static DopplerBins Of(StreamHeader header) =>
        header.Axes is [var links, { Name: AxisName, Values: [var first, var second, ..] all }]
        && links.Values.Count == header.GetSite().Links.Count
            ? new(first, second - first, all.Count)
            : throw new InputException(
                $"It takes one Doppler spectrum a link, and these spectra are over {string.Join(" and ", header.Axes.Select(axis => axis.Name))}. Wire it to signal.doppler-spectra."
            );

    /// <summary>The nearest bin. A frequency beyond the band aliases into it.</summary>
    public int Nearest(double frequency) => (int)(((long)Math.Round((frequency - First) / Step) % Count + Count) % Count);
}
