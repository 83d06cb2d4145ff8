using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Kalman;

/// <summary>Smooths each track by what comes after it as well as before, at the price of a fixed delay.</summary>
/// <remarks>
/// A constant-velocity Kalman filter takes the tracks' positions as measurements, and a Rauch-Tung-Striebel pass runs back over the lag.
/// It replaces the velocity and the covariance, and keeps ids, heights and times. A tracker that smooths little suits it best.
/// </remarks>
[Node("tracking.kalman-smoother")]
public sealed class KalmanSmoother : Transform<Tracks, Tracks>
{
    // The deviation of a new track's velocity in m/s, so wide that its positions alone decide.
    private const double StartSpeed = 10;

    // A track that is absent for more seconds than this starts afresh.
    private const double Memory = 5;

    // A track with no points counts as this share of one, so that the smoother cannot drift away from it.
    private const double LeastWeight = 0.01;

    private readonly Dictionary<int, (double Time, PlanarGaussian State)> latest = [];
    private readonly List<Timed<Detections>> unclaimed = [];
    private FixedLagBuffer<(Track Track, PlanarGaussian State)[]> held = null!;

    /// <summary>The raw points behind the tracks. Each track is then measured by its nearest ones, and coasts where it has none.</summary>
    [Port(Optional = true)]
    public Input<Detections> Points { get; } = new();

    /// <summary>The longest that a scan is held back. With 0 this is a plain filter.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double Lag { get; init; } = 1;

    /// <summary>The density of the random acceleration. More follows turns faster, and smooths less.</summary>
    [Parameter(Unit = "m²/s³", Min = 0, Max = 1e6)]
    public double AccelerationNoise { get; init; } = 0.5;

    /// <summary>The deviation of a position, or of one point, along each axis.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 1000)]
    public double MeasurementNoise { get; init; } = 0.1;

    /// <summary>How far a target's points scatter. Points count less the further out they lie, and not beyond three times this.</summary>
    [Parameter(Unit = "m", Min = 0.001, Max = 1000)]
    public double Extent { get; init; } = 0.2;

    protected override StreamHeader Open(StreamHeader input)
    {
        held = new(Lag);
        Points.OnMessage(scan => unclaimed.Add(new(Time, scan)));
        return input;
    }

    protected override void Process(Tracks message, Output<Tracks> output)
    {
        foreach (var (id, last) in latest)
        {
            if (Time - last.Time > Memory)
                latest.Remove(id);
        }

        Track[] tracks = [.. message.Items.Where(track => double.IsFinite(track.X + track.Y))];
        var misses = Points.IsPresent ? Claim(tracks) : null;
        held.Add(Time, [.. tracks.Select((track, i) => (track, Filter(track, misses?[i] ?? new(0, 0))))]);
        if (held.Due(Time + (1 / In.Header.Rate ?? 0)) is { } until)
            Release(until);
    }

    protected override void Finish() => Release(double.PositiveInfinity);

    private MotionNoise Noise(double seconds) => MotionNoise.WhiteAcceleration(AccelerationNoise, seconds);

    /// <summary>For each track, the mean step to the points that are nearest to it, and how many they count as.</summary>
    private Detection[] Claim(Track[] tracks)
    {
        var misses = Array.ConvertAll(tracks, _ => new Detection(0, 0, Weight: 0));
        foreach (var (time, scan) in unclaimed)
        {
            foreach (var point in scan.Items)
            {
                var (owner, x, y) = (-1, 3 * Extent, 0.0);
                for (var i = 0; i < tracks.Length; i++)
                {
                    var (track, age) = (tracks[i], Time - time);
                    var (dx, dy) = (point.X + age * track.Vx - track.X, point.Y + age * track.Vy - track.Y);
                    if (dx * dx + dy * dy < x * x + y * y)
                        (owner, x, y) = (i, dx, dy);
                }

                if (owner < 0)
                    continue;
                var (mean, weight) = (misses[owner], Math.Exp(-(x * x + y * y) / (2 * Extent * Extent)));
                var share = weight / (mean.Weight + weight);
                misses[owner] = new(double.Lerp(mean.X, x, share), double.Lerp(mean.Y, y, share), Weight: mean.Weight + weight);
            }
        }

        unclaimed.Clear();
        return misses;
    }

    private PlanarGaussian Filter(Track track, Detection miss)
    {
        var (x, y, deviation) = (track.X + miss.X, track.Y + miss.Y, MeasurementNoise / Math.Sqrt(Math.Max(miss.Weight, LeastWeight)));
        var state = latest.TryGetValue(track.Id, out var last)
            ? last.State.Predict(Time - last.Time, Noise(Time - last.Time)).Update(x, y, deviation)
            : PlanarGaussian.AtRest(x, y, deviation, StartSpeed);
        latest[track.Id] = (Time, state);
        return state;
    }

    private void Release(double until)
    {
        var later = new Dictionary<int, (double Time, PlanarGaussian State)>();
        var smoothed = new Track[held.Count][];
        for (var scan = held.Count - 1; scan >= 0; scan--)
        {
            var (time, rows) = (held.Times[scan], held[scan]);
            smoothed[scan] = Array.ConvertAll(rows, row =>
            {
                var (track, state) = row;
                if (later.TryGetValue(track.Id, out var next) && next.Time - time <= Memory)
                    state = state.Smooth(next.State, next.Time - time, Noise(next.Time - time));
                later[track.Id] = (time, state);
                return state.ToTrack(track.Id).Widened(SharedErrors.OfDetections * MeasurementNoise) with
                {
                    Z = track.Z,
                    IsMoving = track.IsMoving,
                };
            });
        }

        held.Release(until, (scan, time) => Out.Send(new(smoothed[scan]), time));
    }
}
