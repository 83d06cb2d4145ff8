using Wavegraph.Estimation;
using static Wavegraph.Estimation.PlanarState;

namespace Wavegraph.Tracking.Fusion;

/// <summary>Tracks one target from the evidence of any number of sensors, each at its own rate, with no start position.</summary>
/// <remarks>
/// A constant-velocity particle filter. It starts when a sensor sees motion: at the peaks of the evidence, or else anywhere in the
/// site's area. It starts again when peaks elsewhere keep explaining far more than the track does. While no sensor sees anything,
/// the track holds its place, unless it ended at an exit.
/// </remarks>
[Node("tracking.particle-filter")]
public sealed class ParticleFilter : Node
{
    // In metres a second: the deviation of a first velocity along each axis.
    private const double StartSpeed = 0.5;

    // In seconds. Over a longer gap the target has stopped, or may be heading anywhere.
    private const double MaxCoast = 2;

    private readonly List<(int Sensor, Evidence Evidence)> instant = [];
    private ParticleCloud cloud = null!;
    private PeakWatch watch = null!;
    private TrackLife life = null!;
    private Area? area;
    private int id;
    private double now,
        longestStep,
        lastUpdate;

    /// <summary>What the sensors saw.</summary>
    public Inputs<Evidence> In { get; } = new();

    /// <summary>The target, at every instant that has evidence.</summary>
    public Output<Tracks> Out { get; } = new();

    /// <summary>A sample of the particles after each update.</summary>
    public Output<Detections> Particles { get; } = new();

    /// <summary>The number of particles.</summary>
    [Parameter(Min = 1, Max = 10_000_000)]
    public int Count { get; init; } = 5000;

    /// <summary>How far a position strays in a second, beside its velocity. It grows with the root of the time.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double PositionNoise { get; init; } = 0.1;

    /// <summary>How far a velocity strays in a second. It grows with the root of the time.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 100)]
    public double VelocityNoise { get; init; } = 0.75;

    /// <summary>
    /// The share of the particles that an update must leave effective. Sharper evidence is flattened until it does. With none, 0.2, or
    /// 0.05 where other sensors can put right one that is sharp and wrong.
    /// </summary>
    [Parameter(Min = 0, Max = 0.5)]
    public double? Survivors { get; init; }

    /// <summary>Whether particles outside the site's area are all but ruled out.</summary>
    [Parameter]
    public bool Confine { get; init; } = true;

    /// <summary>For how long someone who has stopped is held with no sign of them.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double MaxStay { get; init; } = 120;

    protected override void Open()
    {
        Out.Header = Particles.Header = JoinedStreams.Header(In);
        (cloud, area, watch) = (new(Count, Dimensions, Context.Seed), Out.Header.FindPart<Site>()?.KnownArea, new(In.Count));
        longestStep = MaxCoast + (1 / Out.Header.Rate ?? 1);
        life = new(area is null ? null : new(Out.Header.GetSite()), MaxStay);
        In.OnMessage(Take);
    }

    protected override void Advance(double time)
    {
        if (time > now)
            Update();
        Out.Advance(time);
        Particles.Advance(time);
    }

    protected override void Finish()
    {
        Update();
        watch.Tell(Context);
    }

    private void Take(int sensor, Evidence evidence)
    {
        if (Time > now)
            Update();
        now = Time;
        instant.Add((sensor, evidence));
        if (instant.Count == In.Count)
            Update();
    }

    private void Update()
    {
        if (instant.Count > 0)
            Out.Send(new(Follow() is { } track ? [track] : []), now);
        instant.Clear();
    }

    private Track? Follow()
    {
        // Where nothing moved, what is left of a velocity is noise.
        instant.RemoveAll(seen => seen.Evidence is { SawMotion: false, UsesVelocity: true } || seen.Evidence == Evidence.Nothing);
        var isMoving = instant.Exists(seen => seen.Evidence.SawMotion);
        if (instant.Count == 0 || !(isMoving || life.IsPresent))
            return life.Unseen(now, isThere: null);
        if (life.IsPresent)
            Predict(now - lastUpdate);
        if (!life.IsPresent || watch.FindsItLost(now, instant, cloud))
            Start();
        lastUpdate = now;
        cloud.LogLikelihoods.Clear();
        foreach (var (_, evidence) in instant)
            evidence.AddTo(cloud.States(), cloud.LogLikelihoods);
        if (Confine && area is not null)
            cloud.Confine(area);
        cloud.Temper((Survivors ?? (In.Count > 1 ? 0.05 : 0.2)) * Count);
        var track = cloud.Weighed().Estimate(id);
        cloud.Resample();
        if (Particles.IsWired)
            Particles.Send(cloud.Sample(), now);
        watch.Saw(track);
        return double.IsFinite(track.X + track.Y + track.Covariance?.Xx + track.Covariance?.Yy ?? 0)
            ? life.Seen(now, track, isMoving)
            : life.End();
    }

    private void Predict(double seconds)
    {
        if (seconds > longestStep)
        {
            cloud.Scatter(Vx, 0, StartSpeed);
            cloud.Scatter(Vy, 0, StartSpeed);
            seconds = 1;
        }

        cloud.Coast(seconds);
        for (var dimension = 0; dimension < Dimensions; dimension++)
            cloud.Diffuse(dimension, (dimension is X or Y ? PositionNoise : VelocityNoise) * Math.Sqrt(seconds));
    }

    private void Start()
    {
        id += life.IsPresent ? 0 : 1;
        if (instant.SelectMany(seen => seen.Evidence.Peaks).ToList() is not [_, ..] peaks)
        {
            cloud.Spread(area ?? Out.Header.GetSite().Area, StartSpeed);
            return;
        }

        cloud.Scatter(Vx, 0, StartSpeed);
        cloud.Scatter(Vy, 0, StartSpeed);
        cloud.Scatter(X, 0, 1);
        cloud.Scatter(Y, 0, 1);
        for (var i = 0; i < cloud[X].Length; i++)
        {
            // Twice as wide as the peak, which is about to weigh them.
            var peak = peaks[i % peaks.Count];
            var spread = 2 * Math.Sqrt((peak.Covariance?.Xx + peak.Covariance?.Yy) / 2 ?? 0.01);
            (cloud[X][i], cloud[Y][i]) = ((float)(peak.X + spread * cloud[X][i]), (float)(peak.Y + spread * cloud[Y][i]));
        }
    }
}
