using Wavegraph.Algorithms.Kalman;

namespace Wavegraph.Tracking.Kalman;

/// <summary>Smooths each track by what comes after it as well as before, at the price of a fixed delay.</summary>
/// <remarks>
/// A constant-velocity Kalman filter takes the tracks' positions as measurements, and a Rauch-Tung-Striebel pass runs back over the lag.
/// It replaces the velocity and the covariance, and keeps ids, heights and times. A tracker that smooths little suits it best.
/// </remarks>
[Node("tracking.kalman-smoother")]
public sealed class KalmanSmoother : Transform<Tracks, Tracks>
{
    // Scans leave in batches, so each has seen at least this share of the lag.
    private const double LeastSeen = 0.75;

    // The deviation of a new track's velocity in m/s, so wide that its positions alone decide.
    private const double StartSpeed = 10;

    // A track that is absent for more seconds than this starts afresh.
    private const double Memory = 5;

    private readonly List<(double Time, (Track Track, PlanarGaussian State)[] Rows)> held = [];
    private readonly Dictionary<int, (double Time, PlanarGaussian State)> latest = [];

    /// <summary>The longest that a scan is held back. With 0 this is a plain filter.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double Lag { get; init; } = 1;

    /// <summary>The density of the random acceleration. More follows turns faster, and smooths less.</summary>
    [Parameter(Unit = "m²/s³", Min = 0, Max = 1e6)]
    public double AccelerationNoise { get; init; } = 0.5;

    /// <summary>The deviation of a position along each axis.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 1000)]
    public double MeasurementNoise { get; init; } = 0.1;

    protected override void Process(Tracks message, Output<Tracks> output)
    {
        foreach (var (id, last) in latest)
        {
            if (Time - last.Time > Memory)
                latest.Remove(id);
        }

        held.Add((Time, [.. message.Items.Where(track => double.IsFinite(track.X + track.Y)).Select(track => (track, Filter(track)))]));
        if (Time + (1 / In.Header.Rate ?? 0) - held[0].Time >= Lag)
            Release(Math.Max(held[0].Time, Time - LeastSeen * Lag));
    }

    protected override void Finish() => Release(double.PositiveInfinity);

    private MotionNoise Noise(double seconds) => MotionNoise.WhiteAcceleration(AccelerationNoise, seconds);

    private PlanarGaussian Filter(Track track)
    {
        var state = latest.TryGetValue(track.Id, out var last)
            ? last.State.Predict(Time - last.Time, Noise(Time - last.Time)).Update(track.X, track.Y, MeasurementNoise)
            : PlanarGaussian.AtRest(track.X, track.Y, MeasurementNoise, StartSpeed);
        latest[track.Id] = (Time, state);
        return state;
    }

    private void Release(double until)
    {
        var later = new Dictionary<int, (double Time, PlanarGaussian State)>();
        var smoothed = new Track[held.Count][];
        for (var scan = held.Count - 1; scan >= 0; scan--)
        {
            var (time, rows) = held[scan];
            smoothed[scan] = Array.ConvertAll(rows, row =>
            {
                var (track, state) = row;
                if (later.TryGetValue(track.Id, out var next) && next.Time - time <= Memory)
                    state = state.Smooth(next.State, next.Time - time, Noise(next.Time - time));
                later[track.Id] = (time, state);
                return state.ToTrack(track.Id) with { Z = track.Z };
            });
        }

        var sent = 0;
        for (; sent < held.Count && held[sent].Time <= until; sent++)
            Out.Send(new(smoothed[sent]), held[sent].Time);
        held.RemoveRange(0, sent);
    }
}
