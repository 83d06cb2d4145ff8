using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Estimation;
using Wavegraph.Numerics;
using static Wavegraph.Estimation.PlanarState;
using static Wavegraph.Tracking.Direct.DirectState;

namespace Wavegraph.Tracking.Direct;

/// <summary>Tracks a transmitter from the delay and Doppler at anchors that share time and frequency but no phase.</summary>
/// <remarks>
/// A regularised particle filter scores each position, height, velocity and noise variance straight against a window of CSI,
/// with no start position. After Deutschmann et al., Accurate Direct Positioning in Distributed MIMO Using Delay-Doppler Channel
/// Measurements, arXiv:2404.15936, Algorithm 1. Every noise is added once for each window.
/// </remarks>
[Node("tracking.direct-particle-filter", Prompt = true), Needs(Facts.CoherentOverTime, Facts.EvenlySampled)]
public sealed class DirectParticleFilter : Transform<CsiWindow, Tracks>
{
    // A window with fewer of its frames than this says too little about the instant at its centre.
    internal const double LeastHeard = 0.5;

    // The deviation of each velocity at the start, as a share of the top speed.
    private const double StartSpeed = 0.4;

    /// <summary>In metres a second. A slower transmitter counts as still.</summary>
    internal const double LeastSpeed = 0.05;

    // A track that explains less than this share of the strongest paths, in so many looks a second apart, has lost the transmitter.
    private const double LeastExplained = 0.3;
    private const int LostLooks = 2;

    // Where the track explains less, an anchor is blocked and echoes mislead more. The cloud sheds that error by this share in each look.
    private const double Recovery = 0.1;

    private static readonly int[] Place = [X, Y, Z];

    private DelayDopplerLikelihood likelihood = null!;
    private ParticleCloud cloud = null!;
    private Area area = null!;
    private Matrix<double> processNoise = null!;
    private Matrix<double>? kernel;
    private float[][] places = [];
    private double explained = 1,
        echoError,
        lastMove,
        lastHeard = double.NegativeInfinity,
        searchUntil,
        nextLook;
    private int misses;
    private long windows,
        silent,
        searches,
        fast;

    /// <summary>A sample of the particles after each update.</summary>
    public Output<Detections> Particles { get; } = new();

    /// <summary>The number of particles.</summary>
    [Parameter(Min = 1, Max = 10_000_000)]
    public int Count { get; init; } = 16_000;

    /// <summary>The deviation of the noise added to x and y.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double PositionNoise { get; init; } = 0.0003;

    /// <summary>The deviation of the noise added to the height.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double HeightNoise { get; init; } = 0.02;

    /// <summary>The deviation of the noise added to each velocity.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 100)]
    public double VelocityNoise { get; init; } = 0.1;

    /// <summary>The deviation of the noise added to the noise variance, where a window's mean power is 100.</summary>
    [Parameter(Min = 0, Max = 100)]
    public double VarianceNoise { get; init; } = 0.3;

    /// <summary>The fastest that the transmitter moves.</summary>
    [Parameter(Unit = "m/s", Min = 0.001, Max = 1000)]
    public double MaxSpeed { get; init; } = 1.3;

    /// <summary>The highest that the transmitter can be. Keep it below anchors that all hang at one height, which cannot tell above from below.</summary>
    [Parameter(Unit = "m", Min = 0.001, Max = 1000)]
    public double MaxHeight { get; init; } = 2.5;

    /// <summary>The independent samples that a window counts as. The paper counts every value in it.</summary>
    [Parameter(Min = 0.001, Max = 1e12)]
    public double Looks { get; init; } = 1000;

    /// <summary>The effective number of particles that an update must leave. The looks are halved until it does.</summary>
    [Parameter(Min = 1)]
    public int Survivors { get; init; } = 20;

    /// <summary>The survivors while the filter searches, at the start and after a silence.</summary>
    [Parameter(Min = 1)]
    public int SearchSurvivors { get; init; } = 100;

    /// <summary>How long a search lasts, once the transmitter moves.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double SearchDuration { get; init; } = 2;

    /// <summary>Below this speed Doppler cannot tell the direct path from its echoes, and windows correct only the velocity. 0 is the paper's form.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 1000)]
    public double StillSpeed { get; init; } = 0.02;

    /// <summary>While no anchor hears anything, the track coasts for this long. Then it ends, and the whole area is searched again.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 100)]
    public double MaxCoast { get; init; } = 2;

    internal static Site SiteOf(StreamHeader input, NodeContext context)
    {
        var site = input.GetSite();
        if (site.Transmitters.Count > 0)
            throw new InputException("The site has a fixed transmitter, and this node follows one that moves. Give \"transmitters\": [].");
        if (site.Links.Select(link => site.Receivers[link.Receiver]).Distinct().Count() < 3)
            context.Warn("Fewer than three anchors leave the position ambiguous. Add more, on several sides of the area.");
        return site;
    }

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = SiteOf(input, Context);
        if (site.TargetHeight > MaxHeight)
            throw new InputException(
                $"The site's \"targetHeight\" is {site.TargetHeight} m, above 'maxHeight' ({MaxHeight} m). Raise 'maxHeight'."
            );
        likelihood = new(input, MaxHeight, MaxSpeed, Count, Looks);
        echoError = AnchorBand.Of(site, input.GetRate()).EchoError(site.Links.Count);
        (cloud, area) = (new(Count, DirectState.Dimensions, Context.Seed), site.Area);
        places = Array.ConvertAll(Place, dimension => new float[cloud[dimension].Length]);
        double[] deviations = [PositionNoise, PositionNoise, VelocityNoise, VelocityNoise, HeightNoise, VarianceNoise];
        processNoise = Matrix<double>.Build.DenseOfDiagonalArray(Array.ConvertAll(deviations, deviation => deviation * deviation));
        return Particles.Header = input with { Axes = [] };
    }

    protected override void Process(CsiWindow message, Output<Tracks> output)
    {
        // One interval always passes between windows, and is no silence.
        var lost = Time - lastHeard > MaxCoast + 1.5 / Out.Header.GetRate();
        var heard = likelihood.Observe(message) >= LeastHeard;
        (windows, silent) = (windows + 1, silent + (heard ? 0 : 1));
        if (lost && !heard)
        {
            output.Send(new([]));
            return;
        }

        if (lost || misses >= LostLooks)
            Spread();
        Predict();
        var track = heard ? Update() : Coast();
        var isMoving = double.Hypot(track.Vx, track.Vy) > LeastSpeed;
        if (heard && Time >= Math.Max(searchUntil, nextLook))
            Judge(likelihood.Explained(track));
        output.Send(new([track with { IsMoving = isMoving }]));
        if (Particles.IsWired)
            Particles.Send(cloud.Sample());
    }

    protected override void Finish()
    {
        Context.Count("searches", searches);
        Context.Count("silentWindows", silent);
        if (silent > windows / 20)
            Context.Warn(
                $"In {silent} of {windows} windows most frames were lost at every anchor, so the track coasts or ends there. Check the transmitter."
            );
        if (fast > windows / 20)
            Context.Warn(
                $"In {fast} of {windows} windows the track is at 'maxSpeed' ({MaxSpeed} m/s) or beyond, and may be wrong. Raise it."
            );
    }

    private void Judge(double share)
    {
        explained = Math.Max(Math.Min(share, double.Lerp(explained, share, Recovery)), LeastExplained);
        (nextLook, misses) = (Time + 1, share < LeastExplained ? misses + 1 : 0);
    }

    /// <summary>Anywhere in the area, heading anywhere.</summary>
    private void Spread()
    {
        (searches, searchUntil, lastMove, kernel) = (searches + 1, Time + SearchDuration, Time, null);
        misses = 0;
        cloud.Spread(area, StartSpeed * MaxSpeed);
        cloud.Scatter(Z, 0.6 * MaxHeight, 0.2 * MaxHeight);
        cloud.Random.FillUniform(cloud[Variance], 0.3f * WindowPower, WindowPower);
    }

    // The last update's kernel, carried through the motion, and the process noise are both normal, so one draw serves them both.
    private void Predict()
    {
        var (seconds, motion) = (Time - lastMove, Matrix<double>.Build.DenseIdentity(DirectState.Dimensions));
        motion[X, Vx] = motion[Y, Vy] = seconds;
        cloud.Coast(seconds);
        cloud.Diffuse((kernel is null ? processNoise : processNoise + motion * kernel.TransposeAndMultiply(motion)).ToArray());
        (lastMove, kernel) = (Time, null);
        Bound();
    }

    /// <summary>Bounces the height between the floor and the top, and keeps the variance positive.</summary>
    [MethodImpl(Simd.Hot)]
    private void Bound()
    {
        var top = Vector256.Create((float)MaxHeight);
        foreach (ref var height in Simd.Vectors(cloud[Z]))
            height = Vector256.MinNative(Vector256.Abs(top - Vector256.Abs(top - Vector256.Abs(height))), top);
        foreach (ref var variance in Simd.Vectors(cloud[Variance]))
            variance = Vector256.MaxNative(variance, Vector256.Create(LeastVariance));
    }

    private Track Update()
    {
        var weighed = likelihood.Weigh(cloud, Time < searchUntil ? SearchSurvivors : Survivors);
        var particles = weighed.Weighed();
        var track = Estimate(particles);
        (lastHeard, kernel) = (
            Time,
            Math.Pow(cloud.OptimalBandwidth(), 2) * Matrix<double>.Build.DenseOfArray(particles.WholeCovariance())
        );
        var speed = double.Hypot(track.Vx, track.Vy);
        fast += speed > 0.97 * MaxSpeed ? 1 : 0;
        if (speed < StillSpeed && Time >= searchUntil)
            return Hold(weighed, kernel);

        // Range alone gives only a rough fix, so a search goes on until the transmitter has moved.
        if (speed < StillSpeed)
            searchUntil = Time + SearchDuration;
        cloud.Resample(weighed);
        return track;
    }

    /// <summary>Resamples all but the places. At rest every window repeats the same echoes, which would draw the track to their mean range.</summary>
    private Track Hold(ParticleCloud weighed, Matrix<double> spread)
    {
        foreach (var (index, dimension) in Place.Index())
            cloud[dimension].CopyTo(places[index]);
        cloud.Resample(weighed);
        foreach (var (index, dimension) in Place.Index())
            places[index].CopyTo(cloud[dimension]);
        spread.ClearRows(Place);
        spread.ClearColumns(Place);
        return EstimateUnweighted();
    }

    private Track Coast()
    {
        searchUntil = Time + SearchDuration;
        return EstimateUnweighted();
    }

    private Track EstimateUnweighted()
    {
        cloud.LogLikelihoods.Clear();
        cloud.Weigh();
        return Estimate(cloud.Weighed());
    }

    private Track Estimate(WeighedParticles particles) =>
        particles.Estimate(id: 1).Widened(echoError / explained) with { Z = particles.Mean(Z) };
}
