using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;
using Wavegraph.Tracking.Grid;

namespace Wavegraph.Tracking.Direct;

/// <summary>Follows a device from a known start by the Doppler at its anchors, with no range.</summary>
/// <remarks>
/// Each velocity scores the share of every anchor's energy that its direct path explains, as in Deutschmann et al., Eq. 11, without the
/// delay. A forward-backward pass smooths the velocities, and their sum is the path, whose error grows with its length.
/// </remarks>
[Node("tracking.dead-reckoning")]
public sealed class DeadReckoning : Transform<Spectrum, Tracks>
{
    // How far a velocity strays in a second: at least so many metres a second, and this share of the speed.
    private const double LeastWander = 0.05,
        Agility = 0.35;

    // The chance of a sudden start, stop or turn in one step.
    private const double Jump = 0.01;

    // The deviation along each axis: of the start in metres, and what echoes add for each metre of the way.
    private const double StartError = 0.01,
        Slip = 0.08;

    // In seconds. After so long unheard it may be anywhere.
    private const double LongestUnheard = 60;

    // The most steps of velocity each way.
    private const int MostSteps = 150;

    private Point3[] anchors = [];
    private DopplerBins bins = null!;
    private GridChain chain = null!;
    private float[] logs = [];
    private (Point3 Place, Point3 Velocity, double Time)? rough,
        smooth;
    private Point3 start;
    private double step,
        wavelength,
        travelled,
        unheard;
    private int reach;

    /// <summary>Where the device is at first, as X,Y. With none, the site's "start".</summary>
    [Parameter(Unit = "m")]
    public IReadOnlyList<double> Start { get; init; } = [];

    /// <summary>The fastest that the device moves along each axis.</summary>
    [Parameter(Unit = "m/s", Min = 0.01, Max = 100)]
    public double MaxSpeed { get; init; } = 1.3;

    /// <summary>The log-likelihood of an anchor's whole energy in one bin.</summary>
    [Parameter(Min = 0.001, Max = 1000)]
    public double Trust { get; init; } = 12;

    /// <summary>The longest that a place is held back.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 600)]
    public double Lag { get; init; } = 4;

    private int Side => 2 * reach + 1;

    protected override StreamHeader Open(StreamHeader input)
    {
        var site = DirectParticleFilter.SiteOf(input, Context);
        start = Start switch
        {
            [var x, var y] => new(x, y, site.TargetHeight),
            [] when site.Start is { } stated => stated,
            _ => throw new InputException("Doppler tells how a device moves and not where it is. Give --set start=X,Y in metres."),
        };
        (anchors, bins, wavelength) = (
            [.. site.Links.Select(link => site.Receivers[link.Receiver])],
            DopplerBins.Of(input),
            site.Wavelength
        );

        // A faster one would alias onto a slower one.
        var fastest = Math.Min(MaxSpeed, bins.Count * bins.Step * wavelength / 2);
        step = Math.Max(bins.Step * wavelength, fastest / MostSteps);
        reach = (int)Math.Ceiling(fastest / step);
        (chain, logs) = (new(Side, Side, Jump, Lag), new float[Side * Side]);
        return input with { Axes = [] };
    }

    protected override void Process(Spectrum message, Output<Tracks> output)
    {
        Array.Clear(logs);
        var heard = Enumerable.Range(0, anchors.Length).Where(link => float.IsFinite(message.Row(link)[0])).ToList();
        heard.ForEach(link => Score(message.Row(link), anchors[link] - (rough?.Place ?? start)));
        if (heard.Count < 2)
        {
            chain.Skip(Time);
        }
        else
        {
            var wander = Math.Max(LeastWander, Agility * rough?.Velocity.Length() ?? 0) / step;
            chain.Add(Time, logs, (float)Trust, (wander, wander));
            rough = Moved(rough, Mean(chain.Belief), Time);
        }

        if (chain.Due(Time + (1 / In.Header.Rate ?? 0)) is { } until)
            Send(until);
    }

    protected override void Finish() => Send(double.PositiveInfinity);

    [MethodImpl(Simd.Hot)]
    private void Score(ReadOnlySpan<float> power, Point3 towards)
    {
        var perCell = step / wavelength / bins.Step / Math.Max(towards.Length(), step) * towards;
        for (var row = 0; row < Side; row++)
        {
            var bin = (row - reach) * perCell.Y - reach * perCell.X - bins.First / bins.Step;
            foreach (ref var log in logs.AsSpan(row * Side, Side))
            {
                if (bin >= 0 && bin < power.Length - 1)
                    log += float.Lerp(power[(int)bin], power[(int)bin + 1], (float)(bin - (int)bin));
                bin += perCell.X;
            }
        }
    }

    private Track Mean(ReadOnlySpan<float> weights)
    {
        var (x, y, _) = chain.MomentsAbout(weights, reach, reach);
        return new(1, 0, 0, x * step, y * step);
    }

    private (Point3, Point3, double) Moved((Point3 Place, Point3 Velocity, double Time)? from, Track now, double time)
    {
        var velocity = new Point3(now.Vx, now.Vy, 0);
        return (from is var (place, before, since) ? place + Math.Min(time - since, 1) / 2 * (before + velocity) : start, velocity, time);
    }

    private void Send(double until)
    {
        foreach (var (time, track) in chain.Release(until, weights => Mean(weights)))
        {
            if (track is null)
            {
                Out.Send(new([]), time);
                continue;
            }

            if (time - smooth?.Time > 1 + (1 / In.Header.Rate ?? 0))
            {
                unheard += Math.Min(time - smooth!.Value.Time, LongestUnheard);
                Context.Warn("For a while fewer than two anchors were heard. If the device moved then, the rest of its track is shifted.");
            }

            var before = smooth?.Place ?? start;
            var (place, velocity, _) = (smooth = Moved(smooth, track, time)).Value;
            travelled += place.DistanceTo(before);
            var variance = Math.Pow(StartError + Slip * travelled + MaxSpeed / 4 * unheard, 2);
            var isMoving = velocity.Length() > DirectParticleFilter.LeastSpeed;
            Out.Send(new([track with { X = place.X, Y = place.Y, Covariance = new(variance, 0, variance), IsMoving = isMoving }]), time);
        }
    }
}
