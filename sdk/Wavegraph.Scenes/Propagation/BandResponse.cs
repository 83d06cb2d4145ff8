using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Scenes;

/// <summary>Sums paths of exact lengths over a site's subcarriers.</summary>
public sealed class BandResponse
{
    private readonly double carrierTurnsPerMetre;
    private readonly float[] offsetTurnsPerMetre,
        real,
        imaginary;

    /// <summary>An empty response over a site's subcarriers.</summary>
    public BandResponse(Site site)
    {
        (Subcarriers, carrierTurnsPerMetre) = (site.OffsetsHz.Count, 1 / site.Wavelength);
        var padded = Simd.Padded(Subcarriers);
        (offsetTurnsPerMetre, real, imaginary) = (new float[padded], new float[padded], new float[padded]);
        for (var i = 0; i < Subcarriers; i++)
            offsetTurnsPerMetre[i] = (float)(site.OffsetsHz[i] / Site.LightSpeed);
    }

    /// <summary>The number of subcarriers.</summary>
    public int Subcarriers { get; }

    /// <summary>The response's real parts.</summary>
    public ReadOnlySpan<float> Real => real.AsSpan(0, Subcarriers);

    /// <summary>The response's imaginary parts.</summary>
    public ReadOnlySpan<float> Imaginary => imaginary.AsSpan(0, Subcarriers);

    /// <summary>Removes all paths.</summary>
    public void Clear()
    {
        Array.Clear(real);
        Array.Clear(imaginary);
    }

    /// <summary>Adds amplitude·exp(-j·2π·(carrier + offset)·length/c).</summary>
    public void AddPath(double length, double amplitude) => AddRamp(-length * carrierTurnsPerMetre, length, amplitude);

    /// <summary>Adds amplitude·exp(j·2π·(turns - offset·length/c)).</summary>
    [MethodImpl(Simd.Hot)]
    public void AddRamp(double turns, double length, double amplitude)
    {
        // The carrier makes thousands of turns, so only its fraction may meet single precision.
        var (start, slope, scale) = (
            Vector256.Create((float)(turns - Math.Floor(turns))),
            Vector256.Create((float)-length),
            Vector256.Create((float)amplitude)
        );
        Span<Vector256<float>> offsets = Simd.Vectors(offsetTurnsPerMetre.AsSpan()),
            reals = Simd.Vectors(real.AsSpan()),
            imaginaries = Simd.Vectors(imaginary.AsSpan());
        for (var i = 0; i < offsets.Length; i++)
        {
            var (cos, sin) = Simd.Phasor(Simd.Fma(offsets[i], slope, start));
            (reals[i], imaginaries[i]) = (Simd.Fma(cos, scale, reals[i]), Simd.Fma(sin, scale, imaginaries[i]));
        }
    }

    /// <summary>Multiplies one link of a frame by gain·exp(-j·2π·offset·delay).</summary>
    [MethodImpl(Simd.Hot)]
    public void Turn(Span<float> frameReal, Span<float> frameImaginary, int link, Complex gain, double delay = 0)
    {
        Clear();
        AddRamp(gain.Phase / Math.Tau, delay * Site.LightSpeed, gain.Magnitude);
        for (int i = 0, at = link * Subcarriers; i < Subcarriers; i++, at++)
            (frameReal[at], frameImaginary[at]) = (
                frameReal[at] * real[i] - frameImaginary[at] * imaginary[i],
                frameReal[at] * imaginary[i] + frameImaginary[at] * real[i]
            );
    }
}
