using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Doppler;

/// <summary>How well each particle explains the spectra: the sum over links of the log power in its nearest bin.</summary>
internal sealed class DopplerLikelihood
{
    // Particles go through each step in blocks, whose scratch stays in the first cache.
    private const int AtOnce = 512;

    private readonly DopplerGeometry geometry;
    private readonly DopplerBins bins;
    private readonly int[] links;
    private readonly float floor;
    private readonly AlignedFloats[] logPower,
        speeds;
    private readonly AlignedFloats places = new(AtOnce);
    private readonly int[] heard;
    private int heardCount;

    public DopplerLikelihood(Site site, DopplerBins bins, int[] links, double floor)
    {
        (geometry, this.bins, this.links, this.floor) = (new(site), bins, links, (float)floor);
        logPower = [.. site.Links.Select(_ => new AlignedFloats(Simd.Padded(bins.Count)))];
        (speeds, heard) = ([.. Enumerable.Range(0, geometry.Places).Select(_ => new AlignedFloats(AtOnce))], new int[links.Length]);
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
        for (var start = 0; start < cloud.LogLikelihoods.Length; start += AtOnce)
        {
            var block = start..Math.Min(start + AtOnce, cloud.LogLikelihoods.Length);
            Span<T> x = Simd.Vectors<T>(cloud[PlanarState.X][block]),
                y = Simd.Vectors<T>(cloud[PlanarState.Y][block]);
            Span<T> vx = Simd.Vectors<T>(cloud[PlanarState.Vx][block]),
                vy = Simd.Vectors<T>(cloud[PlanarState.Vy][block]);
            var scores = Simd.Vectors<T>(cloud.LogLikelihoods[block]);
            for (var place = 0; place < speeds.Length; place++)
                geometry.Recede<T>(place, x, y, vx, vy, speeds[place].Vectors<T>()[..scores.Length]);
            scores.Clear();
            foreach (var link in heard.AsSpan(0, heardCount))
                AddLink(link, scores);
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void AddLink<T>(int link, Span<T> scores)
        where T : unmanaged, ILanes<T>
    {
        // The position in the band, in turns from the lower edge of the first bin. Its fraction does the aliasing.
        var (band, count, (transmitter, receiver)) = (bins.Step * bins.Count, bins.Count, geometry.EndsOf(link));
        T turnsPerSpeed = (float)(geometry.HertzPerSpeed / band),
            turnsAtZero = (float)((bins.Step / 2 - bins.First) / band),
            binsPerTurn = count,
            lastBin = count - 1;
        T* there = (T*)speeds[transmitter].Address,
            back = (T*)speeds[receiver].Address,
            chosen = (T*)places.Address;
        for (var i = 0; i < scores.Length; i++)
        {
            // The comparison also brings NaN into the table, which the unchecked lookup relies on.
            var turns = T.Fma(there[i] + back[i], turnsPerSpeed, turnsAtZero);
            var bin = (turns - T.Floor(turns)) * binsPerTurn;
            chosen[i] = T.ToInteger(T.Choose(bin < lastBin, bin, lastBin));
        }

        var table = logPower[link].Address;
        foreach (ref var score in scores)
            score += T.Lookup(table, (uint*)chosen++, 0, count);
    }
}
