using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Calibration.AntennaArrays;

/// <summary>Multiplies frames by a factor for each link and subcarrier.</summary>
internal sealed class Correction(CsiFrame factors)
{
    public bool IsBad(int link) => factors.IsLost(link);

    [MethodImpl(Simd.Hot)]
    public CsiFrame Apply(CsiFrame frame)
    {
        var result = CsiFrame.Create(frame.Links, frame.Subcarriers, out var real, out var imaginary);
        ReadOnlySpan<float> a = frame.Real,
            b = frame.Imaginary,
            c = factors.Real,
            d = factors.Imaginary;
        var i = 0;
        for (; i <= real.Length - Simd.Lanes; i += Simd.Lanes)
        {
            var product = Product(a, b, c, d, i);
            product.Real.CopyTo(real[i..]);
            product.Imaginary.CopyTo(imaginary[i..]);
        }

        for (; i < real.Length; i++)
            (real[i], imaginary[i]) = (a[i] * c[i] - b[i] * d[i], a[i] * d[i] + b[i] * c[i]);
        return result;
    }

    /// <summary>Each link's mean of the products, which spares writing them.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiFrame Average(CsiFrame frame)
    {
        var result = CsiFrame.Create(frame.Links, 1, out var real, out var imaginary);
        for (var link = 0; link < real.Length; link++)
        {
            ReadOnlySpan<float> a = frame.RealOf(link),
                b = frame.ImaginaryOf(link),
                c = factors.RealOf(link),
                d = factors.ImaginaryOf(link);
            var (sumReal, sumImaginary) = (Vector256<float>.Zero, Vector256<float>.Zero);
            var i = 0;
            for (; i <= a.Length - Simd.Lanes; i += Simd.Lanes)
            {
                var product = Product(a, b, c, d, i);
                (sumReal, sumImaginary) = (sumReal + product.Real, sumImaginary + product.Imaginary);
            }

            var (x, y) = (Vector256.Sum(sumReal), Vector256.Sum(sumImaginary));
            for (; i < a.Length; i++)
                (x, y) = (x + a[i] * c[i] - b[i] * d[i], y + a[i] * d[i] + b[i] * c[i]);
            (real[link], imaginary[link]) = (x / a.Length, y / a.Length);
        }

        return result;
    }

    // (a + jb)(c + jd)
    [MethodImpl(Simd.Inline)]
    private static (Vector256<float> Real, Vector256<float> Imaginary) Product(
        ReadOnlySpan<float> a,
        ReadOnlySpan<float> b,
        ReadOnlySpan<float> c,
        ReadOnlySpan<float> d,
        int start
    )
    {
        var (real, imaginary) = (Vector256.Create(a.Slice(start, Simd.Lanes)), Vector256.Create(b.Slice(start, Simd.Lanes)));
        var (cos, sin) = (Vector256.Create(c.Slice(start, Simd.Lanes)), Vector256.Create(d.Slice(start, Simd.Lanes)));
        return (real * cos - imaginary * sin, Simd.Fma(real, sin, imaginary * cos));
    }
}
