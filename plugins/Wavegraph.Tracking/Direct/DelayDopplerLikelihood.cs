using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.DelayDoppler;
using Wavegraph.Algorithms.Numerics;
using Wavegraph.Algorithms.Particles;

namespace Wavegraph.Tracking.Direct;

/// <summary>
/// The profile likelihood of Deutschmann et al., Eq. 11. With each anchor's amplitude concentrated out, its logarithm for one
/// sample is -P·(1 - Σe)/σ² - ln σ², where e is the share of the energy that a particle's direct path to one anchor explains.
/// </summary>
internal sealed class DelayDopplerLikelihood
{
    // Read bilinearly, a map this fine is within 0.4% of its peak.
    private const int RangeSteps = 64,
        SpeedSteps = 16;

    private readonly DelayDopplerMap map;

    // Two on any machine, so that the sums do not depend on its cores.
    private readonly AnchorShares[] halves;

    public DelayDopplerLikelihood(StreamHeader windows, double maxHeight, double maxSpeed)
    {
        var site = windows.GetSite();
        (int, Point3)[] anchors = [.. site.Links.Select((link, index) => (index, site.Receivers[link.Receiver]))];
        map = new(windows, DelayDopplerMap.Farthest(site, maxHeight), maxSpeed, RangeSteps, SpeedSteps);
        halves = [new(map, anchors[(anchors.Length / 2)..]), new(map.Twin(), anchors[..(anchors.Length / 2)])];
    }

    /// <summary>Takes a window, and gives the share of its frames in which anything was heard.</summary>
    public double Observe(CsiWindow window)
    {
        map.Observe(window);
        return map.Heard;
    }

    /// <summary>Writes each particle's log-likelihood, for a window that is worth this many independent samples.</summary>
    [MethodImpl(Simd.Hot)]
    public void Score(ParticleCloud cloud, double looks)
    {
        if (Simd.IsWide)
            Score<Sixteen>(cloud, (float)looks);
        else
            Score<Eight>(cloud, (float)looks);
    }

    [MethodImpl(Simd.Hot)]
    private void Score<T>(ParticleCloud cloud, T looks)
        where T : unmanaged, ILanes<T>
    {
        var bounds = CloudBounds.Of<T>(cloud);
        Parallel.For(0, halves.Length, half => halves[half].Sum<T>(cloud, bounds));
        Span<T> one = halves[0].Explained.Vectors<T>(),
            other = halves[1].Explained.Vectors<T>();
        Span<T> scores = Simd.Vectors<T>(cloud.LogLikelihoods),
            variances = Simd.Vectors<T>(cloud[DirectState.Variance]);
        for (var i = 0; i < scores.Length; i++)
            scores[i] = ((one[i] + other[i] - 1) * DirectState.WindowPower / variances[i] - Simd.Log(variances[i])) * looks;
    }
}
