using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>Puts Doppler spectra on the grid of rates, and tells a walk from a still room.</summary>
internal sealed class ObservationReader(
    DopplerBins bins,
    double wavelength,
    LineModel lines,
    float sharpness,
    float minMotion,
    UsualSpectrum? usual
)
{
    // Points of a spectrum that are averaged into one rate.
    private const int Samples = 4;

    // In metres a second. Wide enough that the chance peaks of noise average out.
    private const float ProbeWidth = 0.5f;
    private const float ProbeSharpness = 1.5f;

    private static readonly float[] Probes =
    [
        .. Rates.Table(seen => Rates.Table(rate => MathF.Log((1 + Rates.Bell(seen - rate, ProbeWidth)) / 2))).SelectMany(row => row),
    ];

    // Where each rate's samples lie in a spectrum. One beyond the band aliases into it.
    private readonly (int Below, int Above, float Share)[] taps =
    [
        .. from sample in Enumerable.Range(0, Rates.Count * Samples)
        let bin = ((Rates.At(0) + Rates.Step * ((sample + 0.5) / Samples - 0.5)) / wavelength - bins.First) / bins.Step
        let below = (int)(((long)Math.Floor(bin) % bins.Count + bins.Count) % bins.Count)
        select (below, (below + 1) % bins.Count, (float)(bin - Math.Floor(bin))),
    ];

    // The line of someone who stands was removed with the walls. It is put back, so that they stay where they are.
    private readonly HeardLink standing = Heard(Rates.Table(rate => rate == 0 ? 1f : 0), lines);
    private readonly float[] power = new float[Rates.Count],
        scores = new float[Rates.Count];

    public Observation Read(Spectrum spectra, double time, bool mayMove)
    {
        var (links, motion) = (new HeardLink?[spectra.Shape[0]], 0f);
        for (var link = 0; link < links.Length; link++)
        {
            if (!mayMove)
            {
                links[link] = float.IsNaN(spectra.Row(link)[0]) ? null : standing;
            }
            else if (PutOnGrid(spectra.Row(link)))
            {
                motion += Motion(Shares(ProbeSharpness)) - minMotion;
                usual?.DivideOut(Shares(1), power);
                links[link] = Heard(Shares(sharpness), lines);
            }
        }

        return motion > 0
            ? new(time, links, motion / links.Count(link => link is not null))
            : new(time, Array.ConvertAll(links, link => link is null ? null : standing), Motion: 0);
    }

    private static HeardLink Heard(float[] shares, LineModel lines) => new(shares, lines.Alone(shares));

    /// <summary>How much better a line explains a spectrum than noise does, as a log-likelihood ratio. A lone tone gives 1.3.</summary>
    private float Motion(float[] shares)
    {
        Rates.Apply(Probes, shares, scores);
        return Math.Max(TensorPrimitives.Max<float>(scores), 0);
    }

    /// <summary>Raises the power to an exponent, and scales it to sum to 1.</summary>
    [MethodImpl(Simd.Hot)]
    private float[] Shares(float exponent)
    {
        var (shares, total) = (new float[Rates.Count], Vector256<float>.Zero);
        for (var at = 0; at < shares.Length; at += Simd.Lanes)
        {
            var raised = Simd.ExpOfNegative(Simd.Log(Vector256.Create(power, at) + Vector256.Create(1e-30f)) * exponent);
            raised.CopyTo(shares, at);
            total += raised;
        }

        Simd.MultiplyAdd(shares, 1 / Vector256.Sum(total) - 1, shares, shares);
        return shares;
    }

    /// <summary>Finds the power at each rate, against the greatest, and says whether there is any.</summary>
    [MethodImpl(Simd.Hot)]
    private bool PutOnGrid(ReadOnlySpan<float> spectrum)
    {
        var peak = 0f;
        for (var at = 0; at < power.Length; at++)
        {
            var sum = 0f;
            foreach (var (below, above, share) in taps.AsSpan(at * Samples, Samples))
                sum += float.Lerp(spectrum[below], spectrum[above], share);
            if (!(sum >= 0))
                return false;
            peak = Math.Max(peak, power[at] = sum);
        }

        for (var at = 0; at < power.Length; at++)
            power[at] /= peak;
        return float.IsNormal(peak);
    }
}
