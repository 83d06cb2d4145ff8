using Wavegraph.Estimation;
using Wavegraph.Tracking.Doppler;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Tracks one or two walkers from several links' Doppler spectra, and corrects each track by what follows it.</summary>
/// <remarks>
/// It needs no start position and no head count. A particle filter finds who walks where, and a Kalman smoother refines its best
/// history. There is no track until someone walks, and when all motion stops each holds its place, unless it ended at an exit.
/// Give it spectra of about 0.3 s, at most 0.1 s apart.
/// </remarks>
[Node("tracking.doppler-smoother"), Needs(Facts.TrueDoppler)]
public sealed class DopplerSmoother : Transform<Spectrum, Tracks>
{
    // In seconds. Between spectra that are further apart a walker can turn round unseen.
    private const double LongestHop = 0.5;

    private ObservationReader reader = null!;
    private OutsiderWatch outsider = null!;
    private DopplerMotion motion = null!;
    private LaggedTracker tracker = null!;

    /// <summary>The figures of evaluation.breathing, which confirm that someone who keeps still is there.</summary>
    [Port(Optional = true)]
    public Input<Metrics> Breathing { get; } = new();

    /// <summary>The longest that a track is held back. Tracks leave in batches, each of a quarter of this.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 600)]
    public double Lag { get; init; } = 20;

    /// <summary>The number of particles.</summary>
    [Parameter(Min = 2, Max = 100_000)]
    public int Count { get; init; } = 1000;

    /// <summary>The most people who may walk at once.</summary>
    [Parameter(Min = 1, Max = Hypothesis.Places)]
    public int MaxPeople { get; init; } = Hypothesis.Places;

    /// <summary>The rounds of refinement. With 0, the best particle's history is sent as it is.</summary>
    [Parameter(Min = 0, Max = 1000)]
    public int Passes { get; init; } = 16;

    /// <summary>How far a walker's velocity strays sideways in a second.</summary>
    [Parameter(Unit = "m/s", Min = 0.01, Max = 10)]
    public double Agility { get; init; } = 0.85;

    /// <summary>The distance from a body's axis, which is tracked, to the surface that gives the echo.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 1)]
    public double BodyRadius { get; init; } = 0.13;

    /// <summary>The power to which spectra are raised. Above 1 it favours the strongest line, and below 1 a second walker's.</summary>
    [Parameter(Min = 0.5, Max = 4)]
    public double Sharpness { get; init; } = 1;

    /// <summary>How far limbs and wall echoes spread a walker's line, as the deviation of a path's rate of change. With none, 1.2 for power alone and else 0.4.</summary>
    [Parameter(Unit = "m/s", Min = 0.1, Max = 4)]
    public double? LineWidth { get; init; }

    /// <summary>The share of a walker's line that shows at the opposite Doppler, as it does in power alone. With none, 0.2 for that and else 0.</summary>
    [Parameter(Min = 0, Max = 0.5)]
    public double? MirrorShare { get; init; }

    /// <summary>The share of the moving power that lies near zero Doppler whatever the walker's speed, as that of a shadow does. With none, 0.05 for power alone and else 0.</summary>
    [Parameter(Min = 0, Max = 0.9)]
    public double? SlowShare { get; init; }

    /// <summary>How far the links' lines must stand out, on average, to count as motion. Noise gives about 0 and a lone tone 1.3. With less than 0 something always moves.</summary>
    [Parameter(Min = -1, Max = 1.3)]
    public double MinMotion { get; init; } = 0.15;

    /// <summary>How far outside the area someone is followed, as they come and go.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double Margin { get; init; } = 1;

    /// <summary>How far from the area's edge people mostly keep. It steadies a track from power alone, and draws one along a wall inwards.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 100)]
    public double Clearance { get; init; }

    /// <summary>For how long someone who has stopped is held with no sign of them.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double MaxStay { get; init; } = 120;

    protected override StreamHeader Open(StreamHeader input)
    {
        var (site, bins, hop) = (input.GetSite(), DopplerBins.Of(input), 1 / input.GetRate());
        if (hop > LongestHop)
            throw new InputException($"The spectra are {hop:0.##} s apart, too far to follow a walk. Shorten their 'interval' to 0.1 s.");
        var isPower = input.Facts.GetValueOrDefault(Facts.FromPower);
        var usual = isPower ? LineShape.PowerAlone : LineShape.WithPhase;
        var shape = usual with
        {
            Width = (float?)LineWidth ?? usual.Width,
            Mirror = (float?)MirrorShare ?? usual.Mirror,
            Slow = (float?)SlowShare ?? usual.Slow,
        };
        var walk = new WalkModel(site, (float)Agility, (float)BodyRadius, (float)Margin, (float)Clearance);
        var lines = new LineModel((float)hop, shape);
        reader = new(bins, site.Wavelength, lines, (float)Sharpness, (float)MinMotion, isPower ? new() : null);
        motion = new(input, [.. Enumerable.Range(0, site.Links.Count)], MinMotion < 0 ? 0 : DopplerMotion.Usual);
        outsider = new(input, Context.Seed);
        var people = new People(new(site), MaxStay);
        tracker = new(new(walk, lines, Count, MaxPeople, Context.Random), new(walk, lines, Passes), people, Lag, hop, Out.Send);
        Breathing.OnMessage(figures => people.Breathing(Time, figures));
        return input;
    }

    protected override void Process(Spectrum message, Output<Tracks> output)
    {
        var isMoving = motion.Add(Time, message);
        var isOutside = isMoving && MinMotion >= 0 && outsider.Add(Time, message);
        if (motion.WasTheRoom || isOutside)
            tracker.Retract();
        tracker.Add(reader.Read(message, Time, isMoving && !isOutside));
    }

    protected override void Finish() => tracker.Flush();
}
