using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// Steers rows of subcarriers to eight delays at a time. Two subcarriers equally far from the band's middle turn opposite ways,
/// so their sum meets a cosine and their difference a sine, which halves the arithmetic.
/// </summary>
internal sealed class DelaySteering
{
    private readonly int places,
        stride;
    private readonly float[] waves;

    // Each row's sums, then its differences times j. There are spare rows up to a multiple of four.
    private readonly float[] foldedReal,
        foldedImaginary;
    private int rows;

    /// <param name="mostRows">The most rows that are steered at once.</param>
    /// <param name="places">The subcarriers in a row.</param>
    /// <param name="delays">The number of delays.</param>
    /// <param name="turnsAt">Each delay's turns of phase from one subcarrier to the next.</param>
    public DelaySteering(int mostRows, int places, int delays, Func<int, double> turnsAt)
    {
        (this.places, stride) = (places, delays + Simd.Lanes);
        (waves, foldedReal, foldedImaginary) = (
            new float[places * stride],
            new float[(mostRows + 3) * places],
            new float[(mostRows + 3) * places]
        );
        (Real, Imaginary) = (new Vector256<float>[mostRows + 3], new Vector256<float>[mostRows + 3]);
        for (var place = 0; place < places; place++)
        {
            for (var delay = 0; delay < delays; delay++)
            {
                var angle = Math.Tau * (place - (places - 1) / 2.0) * turnsAt(delay);
                waves[place * stride + delay] = (float)(2 * place < places ? Math.Cos(angle) : Math.Sin(angle));
            }
        }
    }

    /// <summary>Each row's value at the eight delays of the last <see cref="Steer"/>.</summary>
    public Vector256<float>[] Real { get; }

    public Vector256<float>[] Imaginary { get; }

    /// <summary>Takes the rows of every vector of a basis, one vector after the other.</summary>
    [MethodImpl(Simd.Hot)]
    public void Load(in ComplexMatrix basis)
    {
        rows = basis.Rows * (basis.Columns / places);
        for (var k = 0; k < basis.Rows; k++)
        {
            Span<float> real = basis.RealOf(k),
                imaginary = basis.ImaginaryOf(k);
            Span<float> toReal = foldedReal.AsSpan(k * real.Length, real.Length),
                toImaginary = foldedImaginary.AsSpan(k * real.Length, real.Length);
            for (var start = 0; start < real.Length; start += places)
            {
                var (low, high) = (start, start + places - 1);
                for (; low < high; low++, high--)
                {
                    var (lowReal, lowImaginary, highReal, highImaginary) = (real[low], imaginary[low], real[high], imaginary[high]);
                    (toReal[low], toImaginary[low]) = (lowReal + highReal, lowImaginary + highImaginary);
                    (toReal[high], toImaginary[high]) = (lowImaginary - highImaginary, highReal - lowReal);
                }

                if (low == high)
                    (toReal[low], toImaginary[low]) = (real[low], imaginary[low]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public unsafe void Steer(int firstDelay)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstDelay + Simd.Lanes, stride);
        fixed (
            float* real = foldedReal,
                imaginary = foldedImaginary,
                table = &waves[firstDelay]
        )
        {
            for (var row = 0; row < rows; row += 4)
            {
                nint b = places,
                    c = 2 * b,
                    d = 3 * b,
                    step = stride;
                float* x = real + row * b,
                    y = imaginary + row * b,
                    next = table;
                Vector256<float> ar = default,
                    ai = default,
                    br = default,
                    bi = default,
                    cr = default,
                    ci = default,
                    dr = default,
                    di = default;
                for (var end = x + b; x < end; x++, y++, next += step)
                {
                    var wave = Vector256.Load(next);
                    (ar, ai) = (Simd.Fma(Vector256.Create(*x), wave, ar), Simd.Fma(Vector256.Create(*y), wave, ai));
                    (br, bi) = (Simd.Fma(Vector256.Create(x[b]), wave, br), Simd.Fma(Vector256.Create(y[b]), wave, bi));
                    (cr, ci) = (Simd.Fma(Vector256.Create(x[c]), wave, cr), Simd.Fma(Vector256.Create(y[c]), wave, ci));
                    (dr, di) = (Simd.Fma(Vector256.Create(x[d]), wave, dr), Simd.Fma(Vector256.Create(y[d]), wave, di));
                }

                (Real[row], Real[row + 1], Real[row + 2], Real[row + 3]) = (ar, br, cr, dr);
                (Imaginary[row], Imaginary[row + 1], Imaginary[row + 2], Imaginary[row + 3]) = (ai, bi, ci, di);
            }
        }
    }
}
