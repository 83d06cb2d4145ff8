using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Kalman;

/// <summary>
/// Holds each scan's estimates until it is known which of them count. A target that lasts is then reported from its first hit
/// to its last, and one that does not is never seen.
/// </summary>
internal sealed class HeldScans(Output<Tracks> output)
{
    private readonly Queue<(double Time, (Target Target, PlanarGaussian State)[] Rows)> scans = new();

    public void Add(double time, List<Target> targets)
    {
        var rows = new (Target, PlanarGaussian)[targets.Count];
        for (var i = 0; i < rows.Length; i++)
            rows[i] = (targets[i], targets[i].State);
        scans.Enqueue((time, rows));
    }

    /// <summary>Sends the scans that are settled, and those up to a time whether they are or not.</summary>
    public void Release(double overdue)
    {
        while (scans.TryPeek(out var scan) && (scan.Time <= overdue || IsSettled(scan.Time, scan.Rows)))
        {
            var tracks = new List<Track>();
            foreach (var (target, state) in scans.Dequeue().Rows)
            {
                if (target.Id is { } id && (!target.HasEnded || target.LastHit >= scan.Time))
                    tracks.Add(state.ToTrack(id));
            }

            output.Send(new(tracks), scan.Time);
        }
    }

    private static bool IsSettled(double time, (Target Target, PlanarGaussian State)[] rows)
    {
        foreach (var (target, _) in rows)
        {
            if (!target.HasEnded && (target.Id is null || target.LastHit < time))
                return false;
        }

        return true;
    }
}
