using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Geometry;
using Wavegraph.Algorithms.Numerics;
using Wavegraph.Algorithms.Particles;

namespace Wavegraph.Tracking;

/// <summary>How well each particle explains the spectra: the sum over links of the log power in its nearest bin.</summary>
internal sealed class DopplerLikelihood
{
    private readonly DopplerGeometry geometry;
    private readonly DopplerBins bins;
    private readonly int[] links;
    private readonly float floor;
    private readonly AlignedFloats[] logPower;
    private readonly AlignedFloats speeds;
    private readonly int[] heard;
    private int heardCount;

    public DopplerLikelihood(Site site, DopplerBins bins, int[] links, double floor)
    {
        (geometry, this.bins, this.links, this.floor) = (new(site), bins, links, (float)floor);
        logPower = [.. site.Links.Select(_ => new AlignedFloats(Simd.Padded(bins.Count)))];
        (speeds, heard) = (new(geometry.Places * Simd.MostLanes), new int[links.Length]);
    }

    /// <summary>Takes the spectra of one instant, and says whether any link has one.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Observe(Spectrum spectra)
    {
        heardCount = 0;
        foreach (var link in links)
        {
            var power = spectra.Row(link);
            if (float.IsNaN(power[0]))
                continue;
            heard[heardCount++] = link;
            var logs = Simd.Vectors(logPower[link].Span);
            for (var i = 0; i < logs.Length; i++)
                logs[i] = Simd.Log(Simd.Load(power, i * Simd.Lanes) + Vector256.Create(floor));
        }

        return heardCount > 0;
    }

    [MethodImpl(Simd.Hot)]
    public void Score(ParticleCloud cloud)
    {
        if (Simd.IsWide)
            Score<Sixteen>(cloud);
        else
            Score<Eight>(cloud);
    }

    [MethodImpl(Simd.Hot)]
    private void Score<T>(ParticleCloud cloud)
        where T : unmanaged, ILanes<T>
    {
        Span<T> x = Simd.Vectors<T>(cloud[PlanarState.X]),
            y = Simd.Vectors<T>(cloud[PlanarState.Y]);
        Span<T> vx = Simd.Vectors<T>(cloud[PlanarState.Vx]),
            vy = Simd.Vectors<T>(cloud[PlanarState.Vy]);
        Span<T> scores = Simd.Vectors<T>(cloud.LogLikelihoods),
            receding = speeds.Vectors<T>();

        // The position in the band, in turns from the lower edge of the first bin. Its fraction does the aliasing.
        var band = bins.Step * bins.Count;
        T turnsPerHertz = (float)(1 / band),
            turnsAtZero = (float)((bins.Step / 2 - bins.First) / band),
            count = bins.Count;
        for (var i = 0; i < scores.Length; i++)
        {
            geometry.Recede(x[i], y[i], vx[i], vy[i], receding);
            T score = default;
            foreach (var link in heard.AsSpan(0, heardCount))
            {
                var turns = T.Fma(geometry.Shift<T>(link, receding), turnsPerHertz, turnsAtZero);
                score += T.Lookup(logPower[link].Span[..bins.Count], T.ToInteger((turns - T.Floor(turns)) * count));
            }

            scores[i] = score;
        }
    }
}
