using Wavegraph.Formats;

namespace Wavegraph.Io.Tables;

/// <summary>Writes tracks as CSV with the columns t,id,x,y,vx,vy,z,xx,xy,yy,moving, one row for each target at each update.</summary>
/// <remarks>xx, xy and yy are the covariance of the position in square metres. What is unknown is empty.</remarks>
[Node("io.write-tracks")]
public sealed class TracksWriter : Sink<Tracks>, IDisposable
{
    private readonly HashSet<int> targets = [];
    private readonly Dictionary<int, long> updatesByCount = [];
    private TableLog? table;
    private TrackCsv csv = null!;
    private long rows;

    /// <summary>The file's name in the output folder.</summary>
    [Parameter]
    public string File { get; init; } = "tracks.csv";

    /// <summary>Writes only t,id,x,y,vx,vy, with 0 for an unknown velocity, so that every cell is a number.</summary>
    [Parameter]
    public bool Brief { get; init; }

    public void Dispose() => table?.Dispose();

    protected override void Open(StreamHeader input) => csv = new((table = new(Context, File, TrackCsv.Headings(Brief))).Rows, "F5", Brief);

    protected override void Process(Tracks message)
    {
        var before = rows;
        foreach (var track in message.Items)
        {
            if (!double.IsFinite(track.X + track.Y + track.Vx + track.Vy))
            {
                Context.Warn($"Positions or speeds that are not finite are left out of {File}. Check the node that made them.");
                continue;
            }

            csv.Write(Time, track);
            targets.Add(track.Id);
            rows++;
        }

        table!.Commit();
        if ((int)(rows - before) is > 0 and var count)
            updatesByCount[count] = updatesByCount.GetValueOrDefault(count) + 1;
    }

    protected override void Finish()
    {
        var (usual, most) = rows == 0 ? (0, 0) : (updatesByCount.MaxBy(count => count.Value).Key, updatesByCount.Keys.Max());
        Context.Report(
            "targets",
            targets.Count,
            "",
            new("Pieces of track, each with its own id. A target that is lost and found has several.")
        );
        Context.Report("atOnce", usual, "", new("How many targets there usually were at once, while there were any."));
        var pieces =
            targets.Count == usual ? "" : $" at once{(most > usual ? $" (at most {most})" : "")}, in {targets.Count} pieces of track";
        Context.Note(
            rows == 0 ? "Found no target." : $"Found {Words.Count(usual, "target")}{pieces}: {Words.Count(rows, "row")} in {table!.Name}."
        );
    }
}
