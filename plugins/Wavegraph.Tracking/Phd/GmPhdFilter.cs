using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Phd;

/// <summary>Tracks a changing number of targets through false and missed detections, without assigning one to another.</summary>
/// <remarks>
/// The Gaussian-mixture probability hypothesis density filter of Vo and Ma, as Li et al. use it in Contact-Free Multi-Target
/// Tracking Using Distributed Massive MIMO-OFDM Communication System, Algorithm 3. A component is born at each detection of the
/// scan before, and its label follows it through merges. One missed detection hides a track for a scan or two.
/// </remarks>
[Node("tracking.gm-phd", Prompt = true), Needs(Facts.OnTheFloor)]
public sealed class GmPhdFilter : Transform<Detections, Tracks>
{
    // A shorter run says too little about how many detections end in tracks.
    private const int FewDetections = 50;

    // Components this many deviations of a detection apart are not the same target.
    private const double TwinDeviations = 6;

    private readonly PhdMixture mixture = new();

    // Most labels are never reported, so tracks are numbered apart from them.
    private readonly Dictionary<int, int> idOfLabel = [];
    private MeasurementModel model = null!;
    private int ids;
    private double? lastScan;
    private long detections,
        reported;

    /// <summary>The deviation of the change in each velocity, at every scan.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 100)]
    public double VelocityNoise { get; init; } = 0.3;

    /// <summary>The deviation of a detection's position along each axis, where it has no covariance of its own.</summary>
    [Parameter(Unit = "m", Min = 1e-6, Max = 1000)]
    public double MeasurementNoise { get; init; } = 0.15;

    /// <summary>The deviation of a detection's velocity along each axis, where it has one.</summary>
    [Parameter(Unit = "m/s", Min = 0.0001, Max = 1000)]
    public double VelocityMeasurementNoise { get; init; } = 0.2;

    /// <summary>The chance that a target stays from one scan to the next.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double Survival { get; init; } = 0.99;

    /// <summary>The chance that a target is detected in a scan.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double Detection { get; init; } = 0.95;

    /// <summary>The false detections expected in a scan.</summary>
    [Parameter(Unit = "1/m²", Min = 1e-12, Max = 1e6)]
    public double Clutter { get; init; } = 0.3;

    /// <summary>The weight of the component that is born at each detection.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double BirthWeight { get; init; } = 0.01;

    /// <summary>The deviation of a new component's velocity about zero.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 100)]
    public double StartSpeed { get; init; } = 1;

    /// <summary>Components no heavier than this are dropped.</summary>
    [Parameter(Min = 1e-30, Max = 1)]
    public double PruneWeight { get; init; } = 1e-5;

    /// <summary>Components this near to a heavier one are merged into it.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 1000)]
    public double MergeDistance { get; init; } = 0.2;

    /// <summary>The most components that are kept.</summary>
    [Parameter(Min = 1, Max = 100_000)]
    public int MaxComponents { get; init; } = 50;

    /// <summary>A component heavier than this is reported as a track.</summary>
    [Parameter(Min = 0, Max = 10)]
    public double TrackWeight { get; init; } = 0.5;

    protected override StreamHeader Open(StreamHeader input)
    {
        model = new(MeasurementNoise, VelocityMeasurementNoise, StartSpeed);
        return input;
    }

    protected override void Process(Detections message, Output<Tracks> output)
    {
        var points = model.OneForEachTarget(message);
        var seconds = Time - lastScan ?? 0;
        lastScan = Time;
        mixture.Predict(seconds, MotionNoise.VelocityKick(VelocityNoise, seconds), Survival);
        mixture.Update(points, model, Detection * In.Header.ShareOfScans(), Clutter, PruneWeight);
        mixture.Reduce(MergeDistance, MaxComponents);
        mixture.SeparateTwins(TrackWeight, TwinDeviations * MeasurementNoise);
        var targets = mixture.Components.Where(component => component.Weight > TrackWeight).ToList();
        output.Send(
            new([
                .. targets
                    .Select(target => target.State.ToTrack(IdOf(target.Label)).Widened(SharedErrors.OfDetections * MeasurementNoise))
                    .OrderBy(track => track.Id),
            ])
        );

        foreach (var label in idOfLabel.Keys.Where(label => !mixture.Holds(label)))
            idOfLabel.Remove(label);
        foreach (var point in points)
            mixture.Add(BirthWeight, model.Start(point));
        (detections, reported) = (detections + points.Count, reported + targets.Count);
    }

    protected override void Finish()
    {
        Context.Count("detections", detections);
        Context.Count("trackPositions", reported);
        if (detections >= FewDetections && 3 * reported < detections)
        {
            Context.Warn(
                $"Only {100.0 * reported / detections:0}% of the detections follow a track, so targets are probably missing "
                    + "and some tracks may be false. There may be more people than the antennas can resolve, or the calibration may be wrong."
            );
        }
    }

    private int IdOf(int label) => idOfLabel.TryGetValue(label, out var id) ? id : idOfLabel[label] = ++ids;
}
