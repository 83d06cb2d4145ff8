using System.Runtime.InteropServices;
using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Kalman;

public enum Pairing
{
    Penalised,
    Plain,
}

/// <summary>Tracks any number of targets from one point each a scan, with constant-velocity Kalman filters and the Hungarian assignment.</summary>
/// <remarks>
/// The penalised Hungarian assignment of Wang et al., Eq. 10-11. A track with no point coasts on its prediction, and a point with no
/// track starts one. Tracks that last are reported from their first hit to their last, for which the output is held back.
/// </remarks>
[Node("tracking.kalman"), Needs(Facts.OnTheFloor)]
public sealed class KalmanTracker : Transform<Detections, Tracks>
{
    // Times are sums of floats, and a limit of a whole number of scans must not depend on their last digit.
    private const double Rounding = 1e-6;

    // A step of more than this many nominal intervals has skipped a scan.
    private const double LongestStep = 1.5;

    // A person has a point in most scans, and a track that false points keep alive has not.
    private const double LeastHits = 0.6;

    // More are a radar's raw points, which no track can tell apart.
    private const int MostPoints = 5000;

    private readonly List<Target> targets = [];
    private readonly List<Detection> predictions = [];
    private readonly List<Target> choosing = [];
    private List<Detection> points = [];
    private MeasurementModel model = null!;
    private PenalisedAssignment assignment = null!;
    private HeldScans held = null!;
    private double? lastScan;

    // How long a track that is not yet confirmed waits for the slowest of several sensors.
    private double grace = -1;
    private int lastId,
        confirmHits,
        keepHits;

    /// <summary>Penalised leaves a track and a point apart when they are beyond the gate. Plain pairs as many as it can, however far.</summary>
    [Parameter]
    public Pairing Assignment { get; init; }

    /// <summary>The furthest that a point may lie from a track's prediction.</summary>
    [Parameter(Unit = "m", Min = 0.001, Max = 1e6)]
    public double Gate { get; init; } = 1;

    /// <summary>The cost of a pair beyond the gate. A large one makes as many pairs as the gates allow.</summary>
    [Parameter(Unit = "m", Min = 0.001, Max = 1e9)]
    public double Penalty { get; init; } = 1000;

    /// <summary>The density of the random acceleration. More follows turns faster, and smooths less.</summary>
    [Parameter(Unit = "m²/s³", Min = 0, Max = 1e6)]
    public double AccelerationNoise { get; init; } = 1;

    /// <summary>The deviation of a point along each axis, where it has no covariance of its own.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 1000)]
    public double MeasurementNoise { get; init; } = 0.12;

    /// <summary>The deviation of a point's velocity along each axis, where it has one.</summary>
    [Parameter(Unit = "m/s", Min = 0.0001, Max = 1000)]
    public double VelocityMeasurementNoise { get; init; } = 0.2;

    /// <summary>The deviation of a new track's velocity about zero.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 1000)]
    public double StartSpeed { get; init; } = 1;

    /// <summary>The hits in a row that confirm a track. Until then it ends at its first miss.</summary>
    [Parameter(Unit = "scans", Min = 1)]
    public int ConfirmHits { get; init; } = 5;

    /// <summary>The hits that a track needs to be reported at all.</summary>
    [Parameter(Unit = "scans", Min = 1)]
    public int KeepHits { get; init; } = 25;

    /// <summary>The same in seconds of hits, in place of 'keepHits' and 'confirmHits', which is then a quarter of it. It suits any scan rate.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double? KeepDuration { get; init; }

    /// <summary>How far a track must have gone from its start to be reported. It leaves out what stands still.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 1000)]
    public double MinTravel { get; init; }

    /// <summary>How long a confirmed track lasts with no hit.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double MaxCoast { get; init; } = 1;

    /// <summary>The longest that a scan is held back to learn which tracks last. With 0 they appear late, and coast on past their end.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 3600)]
    public double Lag { get; init; } = 3;

    protected override StreamHeader Open(StreamHeader input)
    {
        if (Assignment == Pairing.Penalised && Penalty < Gate)
            throw new InputException($"A 'penalty' of {Penalty} m would favour pairs beyond the 'gate' of {Gate} m. Make it the larger.");
        (assignment, held) = (
            new(Assignment == Pairing.Plain ? double.PositiveInfinity : Gate, Penalty),
            new(Out, LeastHits * input.ShareOfScans(), SharedErrors.OfDetections * MeasurementNoise)
        );
        (confirmHits, keepHits) = KeepDuration * input.Rate * input.ShareOfScans() is { } hits
            ? ((int)Math.Max(Math.Round(hits / 4), 2), (int)Math.Max(Math.Round(hits), 2))
            : (ConfirmHits, KeepHits);
        model = new(MeasurementNoise, VelocityMeasurementNoise, StartSpeed);
        if (input.FindPart<MergedSensors>() is { } sensors)
            grace = 1 / sensors.SlowestRate - (0.5 / input.Rate ?? 0);
        return input with { Axes = [] };
    }

    protected override void Process(Detections message, Output<Tracks> output)
    {
        if (message.Items.Count > MostPoints)
            throw new InputException(
                $"A scan has {message.Items.Count} points, and this wants one a target. Put localization.dbscan before it."
            );
        points = model.OneForEachTarget(message);
        Predict(Time - (lastScan ?? Time));

        // A false point beside a target must not start a rival for its next point, so confirmed tracks choose first.
        Assign(confirmed: true);
        Assign(confirmed: false);
        targets.RemoveAll(target => target.HasEnded);
        foreach (var point in points)
            targets.Add(new(model.Start(point), Time));
        lastScan = Time;
        foreach (var target in targets)
        {
            if (target.Hits >= keepHits && target.Travel >= MinTravel)
                target.Id ??= ++lastId;
        }

        held.Add(Time, targets);
        held.Release(Time - Lag);
    }

    protected override void Advance(double time) => held.Advance(time);

    protected override void Finish()
    {
        targets.ForEach(target => target.HasEnded = true);
        held.Release(double.PositiveInfinity);
        if (held.Doubtful > held.Sent / 5)
            Context.Warn(
                $"{100.0 * held.Doubtful / held.Sent:0}% of the places belong to tracks that most scans missed, and which may be false. "
                    + "Lower 'maxCoast', or use tracking.multi-bernoulli, which weighs that."
            );
    }

    private void Predict(double step)
    {
        // A table has no rows for an empty scan, so a gap in time counts as misses.
        var oldest = Time - MaxCoast - Math.Min(step, LongestStep / In.Header.Rate ?? step) - Rounding;
        targets.RemoveAll(target => target.HasEnded |= target.LastHit < oldest);
        var noise = MotionNoise.WhiteAcceleration(AccelerationNoise, step);
        foreach (var target in targets)
            target.State = target.State.Predict(step, noise);
    }

    /// <summary>Gives points to one kind of track, and leaves those that nobody took.</summary>
    private void Assign(bool confirmed)
    {
        choosing.Clear();
        predictions.Clear();
        foreach (var target in targets)
        {
            if ((target.Hits >= confirmHits) != confirmed)
                continue;
            choosing.Add(target);
            predictions.Add(new(target.State.X, target.State.Y));
        }

        var pointOf = new int[choosing.Count];
        assignment.Solve(CollectionsMarshal.AsSpan(predictions), CollectionsMarshal.AsSpan(points), pointOf);
        for (var i = 0; i < pointOf.Length; i++)
        {
            if (pointOf[i] == Hungarian.Unassigned)
            {
                choosing[i].Misses++;
                choosing[i].HasEnded = Time - choosing[i].LastHit > (confirmed ? MaxCoast + Rounding : grace);
                continue;
            }

            choosing[i].Hit(points[pointOf[i]], model, Time);
            points[pointOf[i]] = new(double.NaN, double.NaN);
        }

        points.RemoveAll(point => double.IsNaN(point.X));
    }
}
