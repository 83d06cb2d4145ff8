namespace Wavegraph.Sensing;

/// <summary>What radio nodes ask of a stream's header. Where the answer is missing, the run stops and tells the user how to give it.</summary>
public static class Headers
{
    /// <summary>The site of the stream.</summary>
    public static Site GetSite(this StreamHeader header) =>
        header.FindPart<Site>() switch
        {
            { Receivers.Count: > 0 } site => site,
            not null => throw Site.Lacks(IncompleteSite.NoAntennas.Lacks),
            null when header.FindPart<IncompleteSite>() is { } incomplete => throw Site.Lacks(incomplete.Lacks),
            null when header.FindPart<NoSite>() is { } none => throw new InputException(none.Reason),
            null => throw new InputException(
                "The input does not say where the antennas stand. Give --site site.json, or a recording folder that holds one."
            ),
        };

    /// <summary>The nominal number of messages a second.</summary>
    public static double GetRate(this StreamHeader header) =>
        header.Rate ?? throw new InputException("The input has no nominal rate. Give \"frameRateHz\" in its site.json.");

    /// <summary>The share of the scans in which every sensor takes part: 1, unless sensors of different rates were merged.</summary>
    public static double ShareOfScans(this StreamHeader header) =>
        Math.Min(header.FindPart<MergedSensors>()?.SlowestRate / header.Rate ?? 1, 1);

    /// <summary>The shape of each frame, in a stream of frames or of windows.</summary>
    public static (int Links, int Subcarriers) GetFrameShape(this StreamHeader header) =>
        header.Axes is [.., var links, var subcarriers]
            ? (links.Values.Count, subcarriers.Values.Count)
            : throw new InvalidOperationException(
                "The stream's header has no link and subcarrier axes. Its source should call WithFramesOf."
            );

    /// <summary>The header of frames with this site's links and subcarriers.</summary>
    public static StreamHeader WithFramesOf(this StreamHeader header, Site site) =>
        header.WithPart(site) with
        {
            Axes = [Axis.Counting("link", site.Links.Count), new("subcarrier offset", "Hz", site.OffsetsHz)],
        };
}
