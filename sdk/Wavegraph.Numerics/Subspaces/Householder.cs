using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace Wavegraph.Numerics;

/// <summary>The reflections I - u·uᴴ, and the phases, that make a Hermitian matrix real and tridiagonal.</summary>
internal sealed class Householder(int size)
{
    public const int Lanes = 4;

    private readonly int width = Simd.Padded(size, Lanes);

    // The matrix's two parts, [row, column]. Reflection k leaves its u in row k, and the last row is scratch.
    private readonly double[] real = new double[(size + 1) * Simd.Padded(size, Lanes)],
        imaginary = new double[(size + 1) * Simd.Padded(size, Lanes)];
    private readonly Complex[] phases = new Complex[size];

    /// <summary>Writes the diagonal of the tridiagonal matrix, and the values beside it.</summary>
    [MethodImpl(Simd.Hot)]
    public void Reduce(ReadOnlySpan<Complex> matrix, Span<double> diagonal, Span<double> beside)
    {
        for (var row = 0; row < size; row++)
        {
            var values = matrix.Slice(row * size, size);
            Span<double> x = Row(real, row),
                y = Row(imaginary, row);
            for (var i = 0; i < values.Length; i++)
                (x[i], y[i]) = (values[i].Real, values[i].Imaginary);
        }

        phases[0] = 1;
        for (var k = 0; k < size; k++)
        {
            diagonal[k] = real[k * width + k];
            beside[k] = k + 1 < size ? FindNormal(k) : 0;
            if (beside[k] > 0)
                Reflect(k);
        }
    }

    /// <summary>Turns eigenvectors of the tridiagonal matrix, one in each lane of <paramref name="x"/>, into the matrix's own, x + jy.</summary>
    [MethodImpl(Simd.Hot)]
    public void Undo(Span<Four> x, Span<Four> y)
    {
        for (var i = 0; i < x.Length; i++)
            (x[i], y[i]) = (x[i] * phases[i].Real, x[i] * phases[i].Imaginary);
        y = y[..x.Length];
        for (var k = size - 2; k >= 0; k--)
        {
            Span<double> u = Row(real, k)[..x.Length],
                v = Row(imaginary, k)[..x.Length];
            var along = default(Sum);
            for (var i = k + 1; (uint)i < (uint)x.Length; i++)
                along.AddConjugateTimes(Vector256.Create(u[i]), Vector256.Create(v[i]), x[i], y[i]);
            var (re, im) = along.Total;
            for (var i = k + 1; (uint)i < (uint)x.Length; i++)
                (x[i], y[i]) = LessProduct((x[i], y[i]), Vector256.Create(u[i]), Vector256.Create(v[i]), re, im);
        }
    }

    // from - (a + jb)·(c + jd)
    [MethodImpl(Simd.Inline)]
    private static (Four, Four) LessProduct((Four Real, Four Imaginary) from, Four a, Four b, Four c, Four d) =>
        (Fma(b, d, Fma(-a, c, from.Real)), Fma(-b, c, Fma(-a, d, from.Imaginary)));

    [MethodImpl(Simd.Inline)]
    private static Four Fma(Four a, Four b, Four c) => Vector256.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Simd.Inline)]
    private Span<double> Row(double[] part, int row) => part.AsSpan(row * width, width);

    /// <summary>Puts in row k the u that clears column k below its first entry under the diagonal, and returns that entry's size.</summary>
    [MethodImpl(Simd.Hot)]
    private double FindNormal(int k)
    {
        Span<Four> x = MemoryMarshal.Cast<double, Four>(Row(real, k)),
            y = MemoryMarshal.Cast<double, Four>(Row(imaginary, k));
        var first = new Complex(real[k * width + k + 1], -imaginary[k * width + k + 1]);
        Four squares = default;
        for (var i = 0; i < x.Length; i++)
        {
            var isBelow = Vector256.GreaterThan(Four.Indices, Vector256.Create<double>(k - i * Lanes));
            (x[i], y[i]) = (x[i] & isBelow, -y[i] & isBelow);
            squares += Fma(x[i], x[i], y[i] * y[i]);
        }

        var (length, lead) = (Math.Sqrt(Vector256.Sum(squares)), Math.Sqrt(first.Real * first.Real + first.Imaginary * first.Imaginary));
        var phase = lead > 0 ? new Complex(first.Real / lead, first.Imaginary / lead) : 1;
        phases[k + 1] = -phases[k] * phase;
        if (length == 0)
            return 0;
        var scale = 1 / Math.Sqrt(length * (length + lead));
        for (var i = 0; i < x.Length; i++)
            (x[i], y[i]) = (x[i] * scale, y[i] * scale);
        var leading = (length + lead) * scale;
        (real[k * width + k + 1], imaginary[k * width + k + 1]) = (leading * phase.Real, leading * phase.Imaginary);
        return length;
    }

    // A -= u·qᴴ + q·uᴴ, where q = A·u - (uᴴ·A·u/2)·u. Whole vectors reach into columns that are done with, which does no harm.
    [MethodImpl(Simd.Hot)]
    private unsafe void Reflect(int k)
    {
        nint next = k + 1,
            rows = size,
            step = width,
            start = next / Lanes * Lanes;
        fixed (
            double* x = real,
                y = imaginary
        )
        {
            double* ux = x + k * step,
                uy = y + k * step,
                qx = x + rows * step,
                qy = y + rows * step;
            Four along = default;
            for (var j = start; j < step; j += Lanes)
            {
                var sum = default(Sum);
                for (nint i = next, at = next * step + j; i < rows; i++, at += step)
                    sum.AddConjugateTimes(*(Four*)(x + at), *(Four*)(y + at), Vector256.Create(ux[i]), Vector256.Create(uy[i]));
                var (re, im) = (*(Four*)(qx + j), *(Four*)(qy + j)) = sum.Total;
                along += Fma(*(Four*)(ux + j), re, *(Four*)(uy + j) * im);
            }

            var half = Vector256.Create(-Vector256.Sum(along) / 2);
            for (var j = start; j < step; j += Lanes)
            {
                *(Four*)(qx + j) = Fma(half, *(Four*)(ux + j), *(Four*)(qx + j));
                *(Four*)(qy + j) = Fma(half, *(Four*)(uy + j), *(Four*)(qy + j));
            }

            for (var j = start; j < step; j += Lanes)
            {
                var (uReal, uImaginary, qReal, qImaginary) = (*(Four*)(ux + j), -*(Four*)(uy + j), *(Four*)(qx + j), -*(Four*)(qy + j));
                for (nint i = next, at = next * step + j; i < rows; i++, at += step)
                {
                    var entry = (*(Four*)(x + at), *(Four*)(y + at));
                    entry = LessProduct(entry, qReal, qImaginary, Vector256.Create(ux[i]), Vector256.Create(uy[i]));
                    entry = LessProduct(entry, uReal, uImaginary, Vector256.Create(qx[i]), Vector256.Create(qy[i]));
                    (*(Four*)(x + at), *(Four*)(y + at)) = entry;
                }
            }
        }
    }

    /// <summary>A sum of complex products. Its four real sums need not wait for each other.</summary>
    private struct Sum
    {
        private Four ac,
            bd,
            ad,
            bc;

        public readonly (Four Real, Four Imaginary) Total
        {
            [MethodImpl(Simd.Inline)]
            get => (ac + bd, ad - bc);
        }

        // (a - jb)·(c + jd)
        [MethodImpl(Simd.Inline)]
        public void AddConjugateTimes(Four a, Four b, Four c, Four d) =>
            (ac, bd, ad, bc) = (Fma(a, c, ac), Fma(b, d, bd), Fma(a, d, ad), Fma(b, c, bc));
    }
}
