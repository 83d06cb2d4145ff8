using Wavegraph.Formats;
using Wavegraph.Io.Tables;

namespace Wavegraph.Io.PointClouds;

/// <summary>Reads a radar's point clouds from a table, a ROS topic's text, or what a TI radar or its visualiser wrote.</summary>
/// <remarks>
/// The rows with one time are one scan, and so are those of one frame where each point has a stamp of its own. A heading may carry
/// its unit, as in "x (mm)" or "time_ms". Any other input, such as a scene or a saved wire, is read as io.source reads it.
/// </remarks>
[Node("io.point-cloud")]
public sealed class PointCloudSource : TableSource
{
    /// <summary>The points of each scan.</summary>
    public Output<Detections> Detections { get; } = new();

    /// <summary>Where the targets really were. For scoring only.</summary>
    public Output<Tracks> Truth { get; } = new();

    protected override void Open()
    {
        var path = ChoosePath();
        var input = OpenWithColumns(path, isTable: Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".tsv");
        var points = input.Detections()
            ?? throw new InputException(
                $"{path} ({input.Format}) holds no detections. Give a table of points, or a scene with a \"pointCloud\"."
            );
        if (Site is not null && points.Header.FindPart<Site>() is null)
            points = points with { Header = points.Header.WithPart(SiteFile.Load(Site, Context).ToRoom(Site)) };
        Detections.Play(WithOrigin(points));
        if (OpenTruth() is { } truth)
            Truth.Play(truth);
        else
            Truth.Omit($"{path} holds no truth, which this graph needs. Give --truth FILE.");
    }
}
