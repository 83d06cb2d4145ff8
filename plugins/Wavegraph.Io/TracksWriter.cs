using System.Globalization;

namespace Wavegraph.Io;

/// <summary>Writes tracks as CSV with the columns t,id,x,y,vx,vy, one row for each target at each update.</summary>
[Node("io.write-tracks")]
public sealed class TracksWriter : Sink<Tracks>, IDisposable
{
    private readonly HashSet<int> targets = [];
    private StreamWriter? csv;
    private long rows;

    /// <summary>The file's name in the output folder.</summary>
    [Parameter]
    public string File { get; init; } = "tracks.csv";

    public void Dispose() => csv?.Dispose();

    protected override void Open(StreamHeader input)
    {
        csv = new(Context.CreateFile(File));
        csv.Write("t,id,x,y,vx,vy\n");
    }

    protected override void Process(Tracks message)
    {
        foreach (var track in message.Items)
        {
            if (!double.IsFinite(track.X + track.Y + track.Vx + track.Vy))
            {
                Context.Warn($"Positions or speeds that are not finite are left out of {File}. Check the node that made them.");
                continue;
            }

            csv!.Write(
                string.Create(CultureInfo.InvariantCulture, $"{Time:F5},{track.Id},{track.X:F5},{track.Y:F5},{track.Vx:F5},{track.Vy:F5}\n")
            );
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
