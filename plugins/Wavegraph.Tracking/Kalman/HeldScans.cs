using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Kalman;

/// <summary>
/// Holds each scan's estimates until it is known which of them count. A target that lasts is then reported from its first hit
/// to its last, and one that does not is never seen.
/// </summary>
/// <param name="output">Where they go.</param>
/// <param name="leastHits">The share of the scans in which a target that is beyond doubt has a hit.</param>
/// <param name="sharedError">The deviation that no number of points averages out.</param>
internal sealed class HeldScans(Output<Tracks> output, double leastHits, double sharedError)
{
    private readonly Queue<(double Time, (Target Target, PlanarGaussian State)[] Rows)> scans = new();

    /// <summary>The places that were sent.</summary>
    public long Sent { get; private set; }

    /// <summary>Those of targets that most scans had missed.</summary>
    public long Doubtful { get; private set; }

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
                if (target.Id is not { } id || (target.HasEnded && target.LastHit < scan.Time))
                    continue;
                tracks.Add(state.ToTrack(id).Widened(sharedError));
                Sent++;
                Doubtful += target.Hits < leastHits * target.Scans ? 1 : 0;
            }

            output.Send(new(tracks), scan.Time);
        }
    }

    public void Advance(double time) => output.Advance(scans.TryPeek(out var scan) ? scan.Time : time);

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
