using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Bernoulli;

/// <summary>Tracks any number of targets from detections, best from those with a velocity, and corrects each track by what follows it.</summary>
/// <remarks>
/// A labelled multi-Bernoulli filter that keeps the best assignment of each scan. Every target has a Kalman filter and a probability
/// that it exists. Both are smoothed over the lag, so a track spans its gaps, and runs from its first sighting to its last.
/// </remarks>
[Node("tracking.multi-bernoulli"), Needs(Facts.OnTheFloor)]
public sealed class MultiBernoulliTracker : Transform<Detections, Tracks>
{
    // Scans leave in batches, so each has seen at least this share of the lag.
    private const double LeastSeen = 0.75;

    // A target is dropped when it is this much less probable than a new one.
    private const double Hopeless = 0.05;

    // The gate: a sighting is a target's only if that is at least this share as likely as its being false.
    private const double LeastRatio = 0.003;

    // The assignment compares every target with every sighting.
    private const int MostSightings = 1000;

    // Fewer sightings than this may be a door, or someone who looked in.
    private const int FewestToJudge = 100;

    private readonly List<(double Time, Target[] Targets)> held = [];
    private readonly Hungarian hungarian = new();
    private (double Time, Target[] Targets) latest = (0, []);
    private MeasurementModel model = null!;
    private double chance;
    private int lastId;
    private long sighted,
        reported;

    /// <summary>The longest that a scan is held back. With 0 this is a plain filter.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double Lag { get; init; } = 1;

    /// <summary>The density of the random acceleration. More follows turns faster, and smooths less.</summary>
    [Parameter(Unit = "m²/s³", Min = 0.0001, Max = 1e6)]
    public double AccelerationNoise { get; init; } = 0.5;

    /// <summary>The deviation of a sighting's position along each axis, where it has no covariance of its own.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 1000)]
    public double MeasurementNoise { get; init; } = 0.11;

    /// <summary>The deviation of a sighting's velocity along each axis, where it has one.</summary>
    [Parameter(Unit = "m/s", Min = 0.0001, Max = 1000)]
    public double VelocityMeasurementNoise { get; init; } = 0.12;

    /// <summary>The deviation about zero of the velocity of a target that is first seen without one.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 100)]
    public double StartSpeed { get; init; } = 1;

    /// <summary>The degrees of freedom of the sightings' errors. With few, wild ones count for little. Many make them Gaussian.</summary>
    [Parameter(Min = 1, Max = 1e6)]
    public double Tails { get; init; } = 5;

    /// <summary>The chance that a scan sees a target. Set it low where misses come in runs.</summary>
    [Parameter(Min = 0.01, Max = 0.999)]
    public double Detection { get; init; } = 0.6;

    /// <summary>The density of false sightings in a scan, over position and velocity, or over position for those that have no velocity.</summary>
    [Parameter(Unit = "s²/m⁴", Min = 1e-12, Max = 1e6)]
    public double Clutter { get; init; } = 0.5;

    /// <summary>The chance that an unexplained sighting is a new target. With less, a track needs more sightings to be reported.</summary>
    [Parameter(Min = 1e-30, Max = 0.5)]
    public double Birth { get; init; } = 1e-8;

    /// <summary>How long a target stays, on average.</summary>
    [Parameter(Unit = "s", Min = 0.01, Max = 1e6)]
    public double Lifetime { get; init; } = 30;

    protected override StreamHeader Open(StreamHeader input)
    {
        (model, chance) = (new(MeasurementNoise, VelocityMeasurementNoise, StartSpeed, Tails), Detection * input.ShareOfScans());
        return input with { Axes = [] };
    }

    protected override void Process(Detections message, Output<Tracks> output)
    {
        if (message.Items.Count > MostSightings)
            throw new InputException(
                $"A scan has {message.Items.Count} sightings, and this wants one a target. Put localization.dbscan before it."
            );
        sighted += message.Items.Count;
        var step = Time - latest.Time;
        var targets = Array.ConvertAll(latest.Targets, target =>
            target with
            {
                State = target.State.Predict(step, Noise(step)),
                Existence = target.Existence * Survival(step),
            }
        );
        var born = Update(targets, [.. model.OneForEachTarget(message)]).Select(seen => new Target(new(), model.Start(seen), Birth));
        latest = (Time, [.. targets.Where(target => target.Existence > Hopeless * Birth), .. born]);
        held.Add(latest);
        if (Time + (1 / In.Header.Rate ?? 0) - held[0].Time >= Lag)
            Release(Math.Max(held[0].Time, Time - LeastSeen * Lag));
    }

    protected override void Finish()
    {
        Release(double.PositiveInfinity);
        if (sighted >= FewestToJudge && reported < sighted / 3)
        {
            Context.Warn(
                $"{sighted} sightings gave only {reported} tracked positions, so most were false. "
                    + "Check the calibration and the antennas' places, or use more antennas."
            );
        }
    }

    private MotionNoise Noise(double seconds) => MotionNoise.WhiteAcceleration(AccelerationNoise, seconds);

    private double Survival(double seconds) => Math.Exp(-seconds / Lifetime);

    /// <summary>Updates the predicted targets, and gives the sightings that none of them took.</summary>
    private IEnumerable<Detection> Update(Target[] targets, Detection[] sightings)
    {
        // A pair's cost is minus the log of its odds against a miss and a new target. Outside the gate it gains nothing.
        var (costs, taken) = (new double[targets.Length * sightings.Length], new int[targets.Length]);
        foreach (var (row, (_, state, existence)) in targets.Index())
        {
            foreach (var (column, seen) in sightings.Index())
            {
                var ratio = chance * model.Density(state, seen) / Clutter;
                costs[row * sightings.Length + column] =
                    ratio > LeastRatio ? -Math.Log(1 + existence * ratio / (1 - existence * chance) / Birth) : 0;
            }
        }

        Array.Fill(taken, Hungarian.Unassigned);
        if (costs.Length > 0)
            hungarian.Solve(costs, sightings.Length, taken);
        foreach (var (row, (label, predicted, existence)) in targets.Index())
        {
            var (state, ratio) = (predicted, 1 - chance);
            if (taken[row] != Hungarian.Unassigned && costs[row * sightings.Length + taken[row]] < 0)
            {
                state = model.Update(predicted, sightings[taken[row]]);
                ratio += chance * model.Density(predicted, sightings[taken[row]]) / Clutter;
            }
            else
            {
                taken[row] = Hungarian.Unassigned;
            }

            targets[row] = new(label, state, existence * ratio / (existence * ratio + 1 - existence));
        }

        return sightings.Where((_, column) => !taken.Contains(column));
    }

    private void Release(double until)
    {
        var later = new Dictionary<Label, Target>();
        var smoothed = new Target[held.Count][];
        for (var scan = held.Count - 1; scan >= 0; scan--)
        {
            var isLast = scan == held.Count - 1;
            var step = isLast ? 0 : held[scan + 1].Time - held[scan].Time;
            smoothed[scan] = Array.ConvertAll(held[scan].Targets, target =>
                later[target.Label] = isLast ? target : Smooth(target, later.GetValueOrDefault(target.Label), step)
            );
        }

        var sent = 0;
        for (; sent < held.Count && held[sent].Time <= until; sent++)
        {
            var probable = smoothed[sent].Where(target => target.Existence > 0.5).ToList();
            reported += probable.Count;
            Out.Send(
                new([
                    .. probable.Select(target =>
                        target.State.ToTrack(target.Label.Id ??= ++lastId).Widened(SharedErrors.OfDetections * MeasurementNoise)
                    ),
                ]),
                held[sent].Time
            );
        }

        held.RemoveRange(0, sent);
    }

    /// <summary>A target exists if it does in the next scan, or else if it left in between.</summary>
    private Target Smooth(Target target, Target? next, double step)
    {
        var survives = target.Existence * Survival(step);
        var left = survives < 1 ? (target.Existence - survives) / (1 - survives) : 1;
        return next is null
            ? target with
            {
                Existence = left,
            }
            : new(target.Label, target.State.Smooth(next.State, step, Noise(step)), next.Existence + (1 - next.Existence) * left);
    }

    private sealed record Target(Label Label, PlanarGaussian State, double Existence);

    /// <summary>A target's identity. It gets its number when it is first reported.</summary>
    private sealed class Label
    {
        public int? Id { get; set; }
    }
}
