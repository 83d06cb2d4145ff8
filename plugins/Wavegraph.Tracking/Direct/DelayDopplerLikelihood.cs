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
    private readonly Point3[] anchors;
    private readonly AnchorShares one,
        other;

    public DelayDopplerLikelihood(StreamHeader windows, double maxHeight, double maxSpeed)
    {
        var site = windows.GetSite();
        anchors = [.. site.Links.Select(link => site.Receivers[link.Receiver])];
        map = new(windows, DelayDopplerMap.Farthest(site, maxHeight), maxSpeed, RangeSteps, SpeedSteps);
        (one, other) = (new(map), new(map.Twin()));
    }

    /// <summary>The second core, which the filter's other steps share so that it stays awake.</summary>
    public Partner Partner { get; } = new();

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
        var (bounds, taken) = (CloudBounds.Of<T>(cloud), -1);
        void Share(AnchorShares shares)
        {
            shares.Start(cloud);
            while (Interlocked.Increment(ref taken) is var link && link < anchors.Length)
                shares.Add<T>(cloud, bounds, link, anchors[link]);
        }

        Partner.Run(() => Share(one), () => Share(other));
        Span<T> ones = one.Explained.Vectors<T>(),
            others = other.Explained.Vectors<T>();
        Span<T> scores = Simd.Vectors<T>(cloud.LogLikelihoods),
            variances = Simd.Vectors<T>(cloud[DirectState.Variance]);
        for (var i = 0; i < scores.Length; i++)
        {
            var unexplained = T.Fma(T.FromInteger(T.AddIntegers(ones[i], others[i])), -1 / AnchorShares.Whole, 1);
            scores[i] = -T.Fma(unexplained, DirectState.WindowPower / variances[i], Simd.Log(variances[i])) * looks;
        }
    }
}
