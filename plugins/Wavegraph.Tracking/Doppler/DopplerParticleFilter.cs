using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Doppler;

/// <summary>Tracks one walker from several links' Doppler spectra, with no start position.</summary>
/// <remarks>
/// The particle filter of Shi et al., ML-Track, Algorithm 1, with the values of its Table II. A particle weighs the product,
/// over links, of the power at the Doppler that it predicts. Doppler says nothing of someone who stands still, so the filter
/// runs only while something moves. Between walks the track holds its place, unless the walk ended at an exit.
/// </remarks>
[Node("tracking.doppler-particle-filter", Prompt = true), Needs(Facts.TrueDoppler)]
public sealed class DopplerParticleFilter : Transform<Spectrum, Tracks>
{
    // After this many seconds with no link heard, the walker may be anywhere.
    private const double MaxCoast = 2;

    // A walk is noticed half a second after it began: the deviations of the place and of the velocity by then.
    private const double SettingOff = 0.2,
        Pace = 0.6;

    // Someone who appears may be anywhere, and is searched for so many seconds. Meanwhile this share of the particles must survive.
    private const double Search = 4,
        SearchSurvivors = 0.3;

    // The share of those who appear in an empty room that have just come in.
    private const double ThroughExits = 0.9;

    // In metres. The echo comes from a body's surface and limbs, and a window blurs a turn. No number of updates averages that out.
    private const double SharedError = 0.15;

    private readonly BreathWatch breath = new();
    private ParticleCloud cloud = null!;
    private DopplerLikelihood likelihood = null!;
    private DopplerMotion motion = null!;
    private TrackLife life = null!;
    private OutsiderWatch outsider = null!;
    private Exits exits = null!;
    private Clearance walls = null!;
    private double? lastPresent;
    private Area area = null!;
    private int id;
    private double lastUpdate,
        lastHeard,
        searchUntil = double.NegativeInfinity;

    /// <summary>The figures of evaluation.breathing, which confirm that someone who keeps still is there.</summary>
    [Port(Optional = true)]
    public Input<Metrics> Breathing { get; } = new();

    /// <summary>A sample of the particles after each update.</summary>
    public Output<Detections> Particles { get; } = new();

    /// <summary>The number of particles.</summary>
    [Parameter(Min = 1, Max = 10_000_000)]
    public int Count { get; init; } = 5000;

    /// <summary>The deviation of the first positions about the area's centre, with a 'minMotion' of 0. Otherwise a search starts anywhere.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 1000)]
    public double StartSpread { get; init; } = 1;

    /// <summary>The deviation of the first velocities about zero, with a 'minMotion' of 0.</summary>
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

    /// <summary>Whether particles beyond the margin are all but ruled out. The paper's filter has no bounds.</summary>
    [Parameter]
    public bool Confine { get; init; }

    /// <summary>The effective number of particles that an update must leave. The weights are flattened until it does. 1 is the paper's form.</summary>
    [Parameter(Min = 1)]
    public int Survivors { get; init; } = 1;

    /// <summary>How far outside the area someone is followed, as they come and go.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double Margin { get; init; } = 1;

    /// <summary>The links to use, counted from 0. With none, all.</summary>
    [Parameter(Min = 0)]
    public IReadOnlyList<int> Links { get; init; } = [];

    /// <summary>How alike the spectra must stay over half a second to count as motion. Noise gives up to 0.35, and a walker 1 to 4. With 0 something always moves, which is the paper's form.</summary>
    [Parameter(Min = 0, Max = 100)]
    public double MinMotion { get; init; } = DopplerMotion.Usual;

    /// <summary>How far from the area's edge people mostly keep. It steadies a track from power alone, and draws one along a wall inwards.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double Clearance { get; init; }

    /// <summary>For how long someone who has stopped is held with no sign of them.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double MaxStay { get; init; } = 120;

    protected override StreamHeader Open(StreamHeader input)
    {
        likelihood = new(input.GetSite(), DopplerBins.Of(input), Links, Floor);
        (area, cloud) = (input.GetSite().Area, new(Count, PlanarState.Dimensions, Context.Seed));
        (motion, exits) = (new(input, likelihood.Links, MinMotion), new(input.GetSite()));
        (outsider, walls) = (new(input, Context.Seed), new(area, Clearance));
        life = new(MinMotion > 0 ? exits : null, MaxStay);
        Breathing.OnMessage(figures => breath.Add(Time, figures, isEmpty: !life.IsPresent));
        return input;
    }

    protected override void Process(Spectrum message, Output<Tracks> output)
    {
        if (!likelihood.Observe(message))
            return;
        var isMoving = motion.Add(Time, message);
        var track =
            motion.WasTheRoom || (isMoving && MinMotion > 0 && outsider.Add(Time, message)) ? life.End()
            : isMoving ? life.Seen(Time, Update())
            : life.Unseen(Time, breath.IsThere);
        output.Send(new(track is null ? [] : [track]));
        (lastHeard, lastPresent) = (Time, life.IsPresent ? Time : lastPresent ?? Time);
    }

    private Track Update()
    {
        var interval = 1 / (In.Header.Rate ?? 1);
        if (!life.IsPresent || Time - lastHeard > MaxCoast + interval)
            Start();
        else if (lastUpdate < lastHeard && Time - lastUpdate > 1)
            SetOff();
        else
            cloud.Coast(Time - lastUpdate);
        lastUpdate = Time;
        breath.Moved(Time);
        for (var dimension = 0; dimension < PlanarState.Dimensions; dimension++)
            cloud.Diffuse(dimension, dimension is PlanarState.X or PlanarState.Y ? PositionNoise : VelocityNoise);

        cloud.LogLikelihoods.Clear();
        likelihood.AddTo(cloud.States(), cloud.LogLikelihoods);
        walls.AddTo(cloud, interval);
        if (Confine || Time < searchUntil)
            cloud.Confine(area, Margin);
        cloud.Temper(Time < searchUntil ? Math.Max(Survivors, SearchSurvivors * Count) : Survivors);
        var track = cloud.Weighed().Estimate(id).Widened(SharedError);
        cloud.Resample();
        if (Particles.IsWired)
            Particles.Send(cloud.Sample());
        return track;
    }

    private void SetOff()
    {
        cloud.Diffuse(PlanarState.X, SettingOff);
        cloud.Diffuse(PlanarState.Y, SettingOff);
        cloud.Scatter(PlanarState.Vx, 0, Pace);
        cloud.Scatter(PlanarState.Vy, 0, Pace);
    }

    private void Start()
    {
        id += life.IsPresent ? 0 : 1;
        if (MinMotion > 0)
        {
            searchUntil = Time + Search;
            cloud.Spread(area, Pace);
            if (Time - lastPresent > Exits.Settled)
                cloud.MoveTo(exits, ThroughExits);
            return;
        }

        cloud.Scatter(PlanarState.X, area.Centre.X, StartSpread);
        cloud.Scatter(PlanarState.Y, area.Centre.Y, StartSpread);
        cloud.Scatter(PlanarState.Vx, 0, StartSpeed);
        cloud.Scatter(PlanarState.Vy, 0, StartSpeed);
    }
}
