using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Doppler;

/// <summary>How well each state explains the spectra: the sum over links of the log power in its nearest bin.</summary>
internal sealed class DopplerLikelihood : Likelihood<Spectrum>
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

    public DopplerLikelihood(Site site, DopplerBins bins, IReadOnlyList<int> chosen, double floor)
    {
        if (chosen.Any(link => link >= site.Links.Count))
            throw new InputException($"'links' names link {chosen.Max()}, and the spectra have {site.Links.Count}. Count them from 0.");
        links = chosen.Count > 0 ? [.. chosen.Distinct()] : [.. Enumerable.Range(0, site.Links.Count)];
        (geometry, this.bins, this.floor) = (new(site), bins, (float)floor);
        logPower = [.. site.Links.Select(_ => new AlignedFloats(Simd.Padded(bins.Count)))];
        (speeds, heard) = ([.. Enumerable.Range(0, geometry.Places).Select(_ => new AlignedFloats(AtOnce))], new int[links.Length]);
    }

    public IReadOnlyList<int> Links => links;

    protected override bool UsesVelocity => true;

    [MethodImpl(Simd.Hot)]
    public override bool Observe(Spectrum spectra)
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
    public override void AddTo(States states, Span<float> sums)
    {
        for (var start = 0; start < states.Count; start += AtOnce)
        {
            var count = Math.Min(AtOnce, states.Count - start);
            if (Simd.IsWide)
                AddBlock(states.Slice(start, count), Simd.Vectors<Sixteen>(sums.Slice(start, count)));
            else
                AddBlock(states.Slice(start, count), Simd.Vectors<Eight>(sums.Slice(start, count)));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void AddBlock<T>(States states, Span<T> scores)
        where T : unmanaged, ILanes<T>
    {
        ReadOnlySpan<T> x = MemoryMarshal.Cast<float, T>(states.X),
            y = MemoryMarshal.Cast<float, T>(states.Y),
            vx = MemoryMarshal.Cast<float, T>(states.Vx),
            vy = MemoryMarshal.Cast<float, T>(states.Vy);
        for (var place = 0; place < speeds.Length; place++)
            geometry.Recede(place, x, y, vx, vy, speeds[place].Vectors<T>()[..scores.Length]);
        foreach (var link in heard.AsSpan(0, heardCount))
            AddLink(link, scores);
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
