using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Tag;

/// <summary>Tracks a transmitting tag from the phases of a calibrated array, with no start position.</summary>
/// <remarks>
/// The matched filter weighs the particles of a constant-velocity filter, after Li et al., Contact-Free Multi-Target Tracking
/// Using Distributed Massive MIMO-OFDM Communication System, Eq. 5-7. A search of the whole area starts it, and finds the tag
/// again when it is lost. The tag must stay near the site's target height. A frame with several subcarriers is averaged.
/// </remarks>
[Node("tracking.tag-particle-filter", Prompt = true), Needs(Facts.CoherentAcrossAntennas)]
public sealed class TagParticleFilter : Transform<CsiFrame, Tracks>
{
    // A new tag may walk in any direction, at about this many metres a second.
    private const double StartSpeed = 1;

    private MatchedFilter filter = null!;
    private ParticleCloud cloud = null!;
    private double? lastUpdate;
    private double nextMap = double.NegativeInfinity;
    private long frames,
        missed,
        searches,
        doubtful;

    /// <summary>A sample of the particles after each update.</summary>
    public Output<Detections> Particles { get; } = new();

    /// <summary>The square of the match over the whole area, every 'mapInterval'.</summary>
    public Output<Spectrum> Map { get; } = new();

    /// <summary>The number of particles.</summary>
    [Parameter(Min = 1, Max = 10_000_000)]
    public int Count { get; init; } = 500;

    /// <summary>The deviation of the noise added to each velocity, at every frame.</summary>
    [Parameter(Unit = "m/s", Min = 0, Max = 100)]
    public double VelocityNoise { get; init; } = 0.3;

    /// <summary>The spacing of the search's grid. One over a quarter of a wavelength can miss the peak.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 100)]
    public double Step { get; init; } = 0.02;

    /// <summary>The area is searched when no particle matches this well. A frame in which no place does gives no track.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double MinMatch { get; init; } = 0.5;

    /// <summary>The time from one map to the next. Each costs a search.</summary>
    [Parameter(Unit = "s", Min = 0, Max = 1e6)]
    public double MapInterval { get; init; } = 1;

    internal static MatchedFilter FilterFor(StreamHeader input, double step)
    {
        var site = input.GetSite();
        if (site.Transmitters.Count > 0 && !input.Facts.GetValueOrDefault(Facts.StaticRemoved))
        {
            throw new InputException(
                "The site has a fixed transmitter, and this node follows one that moves. "
                    + "Give \"transmitters\": [], or run massive-mimo to track people."
            );
        }

        return new(site, step);
    }

    protected override StreamHeader Open(StreamHeader input)
    {
        (filter, cloud) = (FilterFor(input, Step), new(Count, PlanarState.Dimensions, Context.Seed));
        Map.Header = input with { Axes = filter.Grid.Axes, Rate = null };
        return input;
    }

    protected override void Process(CsiFrame message, Output<Tracks> output)
    {
        frames++;
        if (!filter.Observe(message) || !(Follow() || Find()))
        {
            missed++;
            output.Send(new([]));
            return;
        }

        lastUpdate = Time;
        cloud.Weigh();
        output.Send(new([cloud.Weighed().Estimate(id: 1)]));
        cloud.Resample();
        if (Particles.IsWired)
            Particles.Send(cloud.Sample());
        if (Map.IsWired && Time >= nextMap)
        {
            nextMap = Time + MapInterval;
            Map.Send(filter.Map());
        }
    }

    protected override void Finish()
    {
        Context.Count("searches", searches);
        Context.Count("missedFrames", missed);
        if (missed > frames / 20)
        {
            Context.Warn(
                $"The tag was not found in {missed} of {frames} frames. If it was on and inside the area, "
                    + "check the calibration and the site's \"targetHeight\", or lower 'minMatch'."
            );
        }

        if (doubtful > frames / 10)
            Context.Warn(
                $"In {doubtful} of {frames} frames the track matches no better than noise could, so it may be anywhere. Use more antennas."
            );
    }

    private bool Follow()
    {
        if (lastUpdate is not { } before)
            return false;
        cloud.Diffuse(PlanarState.Vx, VelocityNoise);
        cloud.Diffuse(PlanarState.Vy, VelocityNoise);
        cloud.Coast(Time - before);
        return Accept(Score());
    }

    private bool Find()
    {
        (searches, lastUpdate) = (searches + 1, null);
        var best = filter.Search();
        if (!Accept(best.Weight))
            return false;
        cloud.Scatter(PlanarState.X, best.X, Step / 2);
        cloud.Scatter(PlanarState.Y, best.Y, Step / 2);
        cloud.Scatter(PlanarState.Vx, 0, StartSpeed);
        cloud.Scatter(PlanarState.Vy, 0, StartSpeed);
        Score();
        return true;
    }

    private bool Accept(double match)
    {
        doubtful += match >= MinMatch && filter.CouldBeNoise(match) ? 1 : 0;
        return match >= MinMatch;
    }

    /// <summary>Gives each particle the log-likelihood -(1 - C)²/2σ² of its match C, with σ² the variance of C. Returns the best C.</summary>
    [MethodImpl(Simd.Hot)]
    private double Score()
    {
        filter.Match(cloud[PlanarState.X], cloud[PlanarState.Y], cloud.LogLikelihoods);
        var (best, sum, squares) = (0f, 0.0, 0.0);
        foreach (var match in cloud.LogLikelihoods[..Count])
            (best, sum, squares) = (match > best ? match : best, sum + match, squares + (double)match * match);
        var variance = Math.Max(squares / Count - Math.Pow(sum / Count, 2), 1e-12);

        // The difference from the best particle's, factored so that single precision keeps it.
        var (top, twoShort, scale) = (Vector256.Create(best), Vector256.Create(2 - best), (float)(0.5 / variance));
        foreach (ref var score in Simd.Vectors(cloud.LogLikelihoods))
            score = (score - top) * (twoShort - score) * scale;
        return best;
    }
}
