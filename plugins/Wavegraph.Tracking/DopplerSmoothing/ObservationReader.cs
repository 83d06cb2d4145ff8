using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Puts Doppler spectra on the grid of rates, and tells a walk from a still room.</summary>
internal sealed class ObservationReader(DopplerBins bins, double wavelength, float sharpness, float minMotion)
{
    // Points of a spectrum that are averaged into one rate.
    private const int Samples = 4;

    // In metres a second. Wide enough that the chance peaks of noise average out.
    private const float ProbeWidth = 0.5f;
    private const float ProbeSharpness = 1.5f;

    private static readonly float[][] Probes = Rates.Table(rate =>
        Rates.Table(seen => MathF.Log((1 + Rates.Bell(seen - rate, ProbeWidth)) / 2))
    );

    public Observation Read(Spectrum spectra, double time)
    {
        var (shares, motion) = (new float[]?[spectra.Shape[0]], 0f);
        for (var link = 0; link < shares.Length; link++)
        {
            var power = OnGrid(spectra.Row(link));
            if (!float.IsNormal(power.Max()) || Array.Exists(power, value => !(value >= 0)))
                continue;
            shares[link] = Shares(power, sharpness);
            motion += Motion(Shares(power, ProbeSharpness)) - minMotion;
        }

        if (motion > 0)
            return new(time, shares, motion / shares.Count(link => link is not null));

        // The line of someone who stands was removed with the walls. It is put back, so that they stay where they are.
        foreach (var heard in shares.OfType<float[]>())
        {
            Array.Clear(heard);
            heard[Rates.Zero] = 1;
        }

        return new(time, shares, Motion: 0);
    }

    /// <summary>How much better a line explains a spectrum than noise does, as a log-likelihood ratio. A lone tone gives 1.3.</summary>
    [MethodImpl(Simd.Hot)]
    private static float Motion(float[] shares)
    {
        var best = 0f;
        foreach (var probe in Probes)
            best = Math.Max(best, Rates.Dot(shares, probe));
        return best;
    }

    /// <summary>Raises the values to a power, and scales them to sum to 1.</summary>
    [MethodImpl(Simd.Hot)]
    private static float[] Shares(float[] values, float exponent)
    {
        var (shares, peak, total) = (new float[values.Length], values.Max(), 0f);
        for (var at = 0; at < shares.Length; at++)
            total += shares[at] = MathF.Pow(values[at] / peak, exponent);
        for (var at = 0; at < shares.Length; at++)
            shares[at] /= total;
        return shares;
    }

    /// <summary>The power at each rate. One beyond the band aliases into it.</summary>
    [MethodImpl(Simd.Hot)]
    private float[] OnGrid(ReadOnlySpan<float> power)
    {
        var sums = new float[Rates.Count];
        for (var at = 0; at < sums.Length; at++)
        {
            for (var sample = 0; sample < Samples; sample++)
            {
                var bin = ((Rates.At(at) + Rates.Step * ((sample + 0.5) / Samples - 0.5)) / wavelength - bins.First) / bins.Step;
                var below = (int)(((long)Math.Floor(bin) % bins.Count + bins.Count) % bins.Count);
                sums[at] += float.Lerp(power[below], power[(below + 1) % bins.Count], (float)(bin - Math.Floor(bin)));
            }
        }

        return sums;
    }
}
