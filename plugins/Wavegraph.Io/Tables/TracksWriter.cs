using Wavegraph.Formats;

namespace Wavegraph.Io.Tables;

/// <summary>Writes tracks as CSV with the columns t,id,x,y,vx,vy,z,xx,xy,yy,moving, one row for each target at each update.</summary>
/// <remarks>xx, xy and yy are the covariance of the position in square metres. What is unknown is empty.</remarks>
[Node("io.write-tracks")]
public sealed class TracksWriter : Sink<Tracks>, IDisposable
{
    private readonly HashSet<int> targets = [];
    private TrackCsv? csv;
    private long rows;

    /// <summary>The file's name in the output folder.</summary>
    [Parameter]
    public string File { get; init; } = "tracks.csv";

    /// <summary>Writes only t,id,x,y,vx,vy, with 0 for an unknown velocity, so that every cell is a number.</summary>
    [Parameter]
    public bool Brief { get; init; }

    public void Dispose() => csv?.Dispose();

    protected override void Open(StreamHeader input) => csv = new(Context.CreateFile(File), "F5", Brief);

    protected override void Process(Tracks message)
    {
        foreach (var track in message.Items)
        {
            if (!double.IsFinite(track.X + track.Y + track.Vx + track.Vy))
            {
                Context.Warn($"Positions or speeds that are not finite are left out of {File}. Check the node that made them.");
                continue;
            }

            csv!.Write(Time, track);
            targets.Add(track.Id);
            rows++;
        }
    }

    protected override void Finish()
    {
        Context.Report("targets", targets.Count);
        Context.Note(
            targets.Count == 0 ? "Found no target." : $"Found {Words.Count(targets.Count, "target")}: {Words.Count(rows, "row")} in {File}."
        );
    }
}
