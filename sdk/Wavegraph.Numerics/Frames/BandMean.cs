using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Numerics;

/// <summary>The mean over subcarriers, which stands for the middle of the band on paths much shorter than c over the bandwidth.</summary>
public static class BandMean
{
    /// <summary>The site of frames that hold the mean alone.</summary>
    public static Site Narrowed(Site site) => site with { OffsetsHz = [Middle(site)] };

    /// <summary>The wavelength in the middle of the band.</summary>
    public static double Wavelength(Site site) => Site.LightSpeed / (site.CarrierHz + Middle(site));

    /// <summary>Writes each link's mean.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Write(CsiFrame frame, Span<float> real, Span<float> imaginary)
    {
        if (frame.Subcarriers == 1)
        {
            frame.Real.CopyTo(real);
            frame.Imaginary.CopyTo(imaginary);
            return;
        }

        for (var link = 0; link < frame.Links; link++)
            (real[link], imaginary[link]) = (Mean(frame.RealOf(link)), Mean(frame.ImaginaryOf(link)));
    }

    private static double Middle(Site site) => site.OffsetsHz.Count > 0 ? site.OffsetsHz.Average() : 0;

    [MethodImpl(Simd.Inline)]
    private static float Mean(ReadOnlySpan<float> values)
    {
        var sum = Vector256<float>.Zero;
        for (var i = 0; i < values.Length; i += Simd.Lanes)
            sum += Simd.Load(values, i);
        return Vector256.Sum(sum) / values.Length;
    }
}
