using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Doppler;

/// <summary>Tracks one walker from several links' Doppler spectra, with no start position.</summary>
/// <remarks>
/// The particle filter of Shi et al., ML-Track, Algorithm 1, with the values of its Table II. A particle weighs the product,
/// over links, of the power at the Doppler that it predicts. Doppler says nothing of someone who stands still, and the filter
/// reports one track even in an empty room.
/// </remarks>
[Node("tracking.doppler-particle-filter", Prompt = true), Needs(Facts.TrueDoppler)]
public sealed class DopplerParticleFilter : Transform<Spectrum, Tracks>
{
    // After this many seconds with no link heard, the walker may be anywhere.
    private const double MaxCoast = 2;

    private ParticleCloud cloud = null!;
    private DopplerLikelihood likelihood = null!;
    private Area area = null!;
    private double lastUpdate = double.NegativeInfinity;

    /// <summary>A sample of the particles after each update.</summary>
    public Output<Detections> Particles { get; } = new();

    /// <summary>The number of particles.</summary>
    [Parameter(Min = 1, Max = 10_000_000)]
    public int Count { get; init; } = 5000;

    /// <summary>The deviation of the first positions about the area's centre.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 1000)]
    public double StartSpread { get; init; } = 1;

    /// <summary>The deviation of the first velocities about zero.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 100)]
    public double StartSpeed { get; init; } = 0.01;

    /// <summary>The deviation of the noise added to each position, at every update.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double PositionNoise { get; init; } = 0.05;

    /// <summary>The deviation of the noise added to each velocity, at every update.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 100)]
    public double VelocityNoise { get; init; } = 0.25;

    /// <summary>Added to every bin, so that one bad spectrum cannot rule out every particle.</summary>
    [Parameter(Min = 1e-30, Max = 1)]
    public double Floor { get; init; } = 1e-6;

    /// <summary>Whether particles outside the site's area are all but ruled out. The paper's filter has no bounds.</summary>
    [Parameter]
    public bool Confine { get; init; }

    /// <summary>The effective number of particles that an update must leave. The weights are flattened until it does. 1 is the paper's form.</summary>
    [Parameter(Min = 1)]
    public int Survivors { get; init; } = 1;

    /// <summary>The links to use, counted from 0. With none, all.</summary>
    [Parameter(Min = 0)]
    public IReadOnlyList<int> Links { get; init; } = [];

    protected override StreamHeader Open(StreamHeader input)
    {
        likelihood = new(input.GetSite(), DopplerBins.Of(input), Links, Floor);
        (area, cloud) = (input.GetSite().Area, new(Count, PlanarState.Dimensions, Context.Seed));
        return input;
    }

    protected override void Process(Spectrum message, Output<Tracks> output)
    {
        if (!likelihood.Observe(message))
            return;
        if (Time - lastUpdate > MaxCoast + 1 / (In.Header.Rate ?? 1))
            Start();
        else
            cloud.Coast(Time - lastUpdate);
        lastUpdate = Time;
        for (var dimension = 0; dimension < PlanarState.Dimensions; dimension++)
            cloud.Diffuse(dimension, dimension is PlanarState.X or PlanarState.Y ? PositionNoise : VelocityNoise);

        cloud.LogLikelihoods.Clear();
        likelihood.AddTo(cloud.States(), cloud.LogLikelihoods);
        if (Confine)
            cloud.Confine(area);
        cloud.Temper(Survivors);
        output.Send(new([cloud.Weighed().Estimate(id: 1)]));
        cloud.Resample();
        if (Particles.IsWired)
            Particles.Send(cloud.Sample());
    }

    private void Start()
    {
        cloud.Scatter(PlanarState.X, area.Centre.X, StartSpread);
        cloud.Scatter(PlanarState.Y, area.Centre.Y, StartSpread);
        cloud.Scatter(PlanarState.Vx, 0, StartSpeed);
        cloud.Scatter(PlanarState.Vy, 0, StartSpeed);
    }
}
