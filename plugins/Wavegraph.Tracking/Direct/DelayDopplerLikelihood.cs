using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Direct;

/// <summary>
/// The profile likelihood of Deutschmann et al., Eq. 11. With each anchor's amplitude concentrated out, its logarithm for one
/// sample is -P·(1 - Σe)/σ² - ln σ², where e is the share of the energy that a particle's direct path to one anchor explains.
/// </summary>
/// <remarks>
/// It is so sharp that the strongest few anchors rule out most particles: even with the peak of every other anchor's map, they
/// would weigh nothing beside the best. The other anchors score only the contenders that are left.
/// </remarks>
internal sealed class DelayDopplerLikelihood
{
    // Read bilinearly, a map this fine is within 0.4% of its peak.
    private const int RangeSteps = 64,
        SpeedSteps = 16;

    // A weight, where the greatest is 1.
    private const double Negligible = 1e-12;

    // Picking the contenders out pays only if no more than this share is left.
    private const double WorthPicking = 0.7;

    private readonly DelayDopplerMap map;
    private readonly AnchorPatch patch;
    private readonly Area area;
    private readonly Point3[] anchors;
    private readonly int[] weakestFirst;
    private readonly float[] peaks;
    private readonly ParticleCloud contenders;
    private readonly double looks;
    private float[]? whole;

    // How far a contender's shares may fall short of the peaks. It is a guess from earlier windows, which each window checks.
    // At 1, all of the energy, every particle is a contender.
    private double leeway = 1;

    /// <param name="windows">The header of the stream of windows.</param>
    /// <param name="maxHeight">The highest that a particle can be.</param>
    /// <param name="maxSpeed">The greatest closing speed that explains anything.</param>
    /// <param name="particles">The size of the clouds to weigh.</param>
    /// <param name="looks">The independent samples that a window is worth.</param>
    public DelayDopplerLikelihood(StreamHeader windows, double maxHeight, double maxSpeed, int particles, double looks)
    {
        var site = windows.GetSite();
        anchors = [.. site.Links.Select(link => site.Receivers[link.Receiver])];
        map = MapOf(windows, maxHeight, maxSpeed);
        (patch, area, this.looks) = (new(map), site.Area, looks);
        contenders = new(particles, DirectState.Dimensions, seed: 0);
        (weakestFirst, peaks) = ([.. Enumerable.Range(0, anchors.Length)], new float[anchors.Length]);
    }

    public static DelayDopplerMap MapOf(StreamHeader windows, double maxHeight, double maxSpeed) =>
        new(windows, DelayDopplerMap.Farthest(windows.GetSite(), maxHeight), maxSpeed, RangeSteps, SpeedSteps);

    /// <summary>Takes a window, and gives the share of its frames in which anything was heard.</summary>
    public double Observe(CsiWindow window)
    {
        map.Observe(window);
        return map.Heard;
    }

    /// <summary>What a track explains of the window, as a share of what each anchor's own strongest path does.</summary>
    public double Explained(Track track)
    {
        var (width, own, best) = (map.Blocks * map.Block, 0.0, 0.0);
        whole ??= new float[map.Rows * width];
        foreach (var (link, anchor) in anchors.Index())
        {
            map.Fill(link, 0, map.Rows, 0, map.Blocks, whole);
            var away = anchor - new Point3(track.X, track.Y, track.Z);
            var closing = away.Dot(new(track.Vx, track.Vy, 0)) / away.Length();
            var (row, column) = ((int)(away.Length() / map.RangeStep + 0.5), (int)((closing - map.FirstSpeed) / map.SpeedStep + 0.5));
            own += whole[Math.Clamp(row, 0, map.Rows - 1) * width + Math.Clamp(column, 0, map.Columns - 1)];
            best += TensorPrimitives.Max<float>(whole);
        }

        return own / best;
    }

    /// <summary>Weighs a cloud, tempered to leave this many survivors. Gives a copy of the particles that weigh anything.</summary>
    [MethodImpl(Simd.Hot)]
    public ParticleCloud Weigh(ParticleCloud cloud, int survivors) =>
        Simd.IsWide ? Weigh<Sixteen>(cloud, survivors) : Weigh<Eight>(cloud, survivors);

    [MethodImpl(Simd.Hot)]
    private ParticleCloud Weigh<T>(ParticleCloud cloud, int survivors)
        where T : unmanaged, ILanes<T>
    {
        var bounds = CloudBounds.Of<T>(cloud);
        while (true)
        {
            var scored = SumShares<T>(cloud, bounds, fewest: 2L * survivors);
            TurnToLogLikelihoods<T>(scored);
            scored.Confine(area);
            var power = scored.Temper(survivors);
            var needed = NeededLeeway(scored.Best, power);
            var held = scored == cloud || needed <= leeway;

            // A margin and a slow fall make a second try rare.
            leeway = Math.Max(1.2 * needed, 0.92 * Math.Min(1, leeway));
            if (!held)
                continue;
            contenders.Keep(scored, (float)(scored.Best + Math.Log(Negligible) / power));
            contenders.Weigh(power);
            return contenders;
        }
    }

    /// <summary>Gives the contenders, with Σe in the place of their log-likelihoods.</summary>
    [MethodImpl(Simd.Hot)]
    private ParticleCloud SumShares<T>(ParticleCloud cloud, CloudBounds bounds, long fewest)
        where T : unmanaged, ILanes<T>
    {
        cloud.LogLikelihoods.Clear();
        var least = (float)-leeway;
        for (var rank = anchors.Length - 1; rank >= 0; rank--)
        {
            peaks[rank] = patch.Cover(bounds, weakestFirst[rank], anchors[weakestFirst[rank]]);
            patch.AddTo<T>(cloud);
            least += peaks[rank];
            if (cloud.CountFrom(least) is var left && left >= fewest && left <= WorthPicking * cloud.Count)
            {
                contenders.Keep(cloud, least);
                cloud = contenders;
            }
        }

        Array.Sort(peaks, weakestFirst);
        return cloud;
    }

    [MethodImpl(Simd.Hot)]
    private void TurnToLogLikelihoods<T>(ParticleCloud cloud)
        where T : unmanaged, ILanes<T>
    {
        Span<T> scores = Simd.Vectors<T>(cloud.LogLikelihoods),
            variances = Simd.Vectors<T>(cloud[DirectState.Variance]);
        T factor = (float)-looks;
        for (var i = 0; i < scores.Length; i++)
            scores[i] = T.Fma((T)1f - scores[i], DirectState.WindowPower / variances[i], Simd.Log(variances[i])) * factor;
    }

    // Whatever a particle's variance, its logarithm for one sample is at most -1 - ln(P·(1 - Σe)).
    private double NeededLeeway(double best, double power)
    {
        var unexplained = Math.Exp(-(best + Math.Log(Negligible) / power) / looks - 1) / DirectState.WindowPower;
        return peaks.Sum() - (1 - unexplained);
    }
}
