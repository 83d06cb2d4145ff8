namespace Wavegraph.Estimation;

/// <summary>The latest tracks of several trackers, so that those of a slow one do not flicker among a fast one's.</summary>
/// <param name="inputs">The trackers.</param>
public sealed class HeldTracks(IReadOnlyList<Input> inputs)
{
    // In a tracker's intervals, and in seconds for one that states no rate.
    private const double FreshIntervals = 1.5,
        FreshSeconds = 0.5;

    private readonly Timed<Tracks>[] latest = new Timed<Tracks>[inputs.Count];

    /// <summary>Takes a group of scans, and gives each tracker's tracks, moved on to the group's time. One that is overdue has none.</summary>
    public Track[][] At(double time, IReadOnlyList<Timed<Tracks>> scans) =>
        [.. scans.Select((scan, tracker) => MovedTo(time, latest[tracker] = scan.IsIdle ? latest[tracker] : scan, inputs[tracker].Header))];

    private static Track[] MovedTo(double time, Timed<Tracks> scan, StreamHeader header) =>
        scan.IsIdle || time - scan.Time > (FreshIntervals / header.Rate ?? FreshSeconds)
            ? []
            :
            [
                .. scan
                    .Value.Items.Select(track =>
                        track with
                        {
                            X = track.X + (time - scan.Time) * track.Vx,
                            Y = track.Y + (time - scan.Time) * track.Vy,
                        }
                    )
                    .Where(track => double.IsFinite(track.X + track.Y)),
            ];
}
