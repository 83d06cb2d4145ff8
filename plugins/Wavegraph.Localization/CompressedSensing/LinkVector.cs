using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.CompressedSensing;

/// <summary>A complex number for each link, in double precision and padded with zeros to whole vectors.</summary>
internal sealed class LinkVector(int links)
{
    private readonly Vector256<double>[] real = new Vector256<double>[(links + 3) / 4],
        imaginary = new Vector256<double>[(links + 3) / 4];

    public Span<double> Real => MemoryMarshal.Cast<Vector256<double>, double>(real.AsSpan())[..links];

    public Span<double> Imaginary => MemoryMarshal.Cast<Vector256<double>, double>(imaginary.AsSpan())[..links];

    public void Set(LinkVector other)
    {
        other.real.AsSpan().CopyTo(real);
        other.imaginary.AsSpan().CopyTo(imaginary);
    }

    [MethodImpl(Simd.Hot)]
    public void Set(ReadOnlySpan<float> fromReal, ReadOnlySpan<float> fromImaginary)
    {
        Span<double> x = Real,
            y = Imaginary;
        for (var link = 0; link < x.Length; link++)
            (x[link], y[link]) = (fromReal[link], fromImaginary[link]);
    }

    /// <summary>This vector's conjugate times the other.</summary>
    [MethodImpl(Simd.Hot)]
    public Complex Dot(LinkVector other)
    {
        Vector256<double>[] a = real,
            b = imaginary,
            c = other.real,
            d = other.imaginary;
        var (x, y) = (Vector256<double>.Zero, Vector256<double>.Zero);
        for (var i = 0; i < a.Length; i++)
            (x, y) = (x + Vector256.MultiplyAddEstimate(a[i], c[i], b[i] * d[i]), y + (a[i] * d[i] - b[i] * c[i]));
        return new(Vector256.Sum(x), Vector256.Sum(y));
    }

    [MethodImpl(Simd.Hot)]
    public void Add(Complex factor, LinkVector other)
    {
        Vector256<double>[] a = real,
            b = imaginary,
            c = other.real,
            d = other.imaginary;
        var (x, y) = (Vector256.Create(factor.Real), Vector256.Create(factor.Imaginary));
        for (var i = 0; i < a.Length; i++)
            (a[i], b[i]) = (a[i] + (x * c[i] - y * d[i]), b[i] + Vector256.MultiplyAddEstimate(x, d[i], y * c[i]));
    }

    [MethodImpl(Simd.Hot)]
    public void CopyTo(Span<float> intoReal, Span<float> intoImaginary)
    {
        Span<double> x = Real,
            y = Imaginary;
        for (var link = 0; link < x.Length; link++)
            (intoReal[link], intoImaginary[link]) = ((float)x[link], (float)y[link]);
    }
}
