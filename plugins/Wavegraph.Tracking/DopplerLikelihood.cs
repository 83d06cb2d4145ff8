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
    private readonly float[][] logPower;
    private readonly Vector256<float>[] speeds;
    private readonly int[] heard;
    private int heardCount;

    public DopplerLikelihood(Site site, DopplerBins bins, int[] links, double floor)
    {
        (geometry, this.bins, this.links, this.floor) = (new(site), bins, links, (float)floor);
        logPower = [.. site.Links.Select(_ => new float[Simd.Padded(bins.Count)])];
        (speeds, heard) = (new Vector256<float>[geometry.Places], new int[links.Length]);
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
            var logs = Simd.Vectors(logPower[link].AsSpan());
            for (var i = 0; i < logs.Length; i++)
                logs[i] = Simd.Log(Simd.Load(power, i * Simd.Lanes) + Vector256.Create(floor));
        }

        return heardCount > 0;
    }

    [MethodImpl(Simd.Hot)]
    public void Score(ParticleCloud cloud)
    {
        Span<Vector256<float>> x = Simd.Vectors(cloud[PlanarState.X]),
            y = Simd.Vectors(cloud[PlanarState.Y]);
        Span<Vector256<float>> vx = Simd.Vectors(cloud[PlanarState.Vx]),
            vy = Simd.Vectors(cloud[PlanarState.Vy]);
        Span<Vector256<float>> scores = Simd.Vectors(cloud.LogLikelihoods),
            receding = speeds;

        // The position in the band, in turns from the lower edge of the first bin. Its fraction does the aliasing.
        var band = bins.Step * bins.Count;
        var (turnsPerHertz, turnsAtZero) = (
            Vector256.Create((float)(1 / band)),
            Vector256.Create((float)((bins.Step / 2 - bins.First) / band))
        );
        var count = Vector256.Create((float)bins.Count);
        for (var i = 0; i < scores.Length; i++)
        {
            geometry.Recede(x[i], y[i], vx[i], vy[i], receding);
            var score = Vector256<float>.Zero;
            foreach (var link in heard.AsSpan(0, heardCount))
            {
                var turns = Simd.Fma(geometry.Shift(link, receding), turnsPerHertz, turnsAtZero);
                score += Simd.Gather(
                    logPower[link].AsSpan(0, bins.Count),
                    Vector256.ConvertToInt32Native((turns - Vector256.Floor(turns)) * count)
                );
            }

            scores[i] = score;
        }
    }
}
