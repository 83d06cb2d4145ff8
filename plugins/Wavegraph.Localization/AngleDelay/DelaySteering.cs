using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// Steers rows of subcarriers to a vector of delays at a time. Two subcarriers equally far from the band's middle turn opposite ways,
/// so their sum meets a cosine and their difference a sine, which halves the arithmetic.
/// </summary>
internal sealed class DelaySteering
{
    private readonly int places,
        stride;
    private readonly AlignedFloats waves;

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
        (this.places, stride) = (places, Simd.Padded(delays, Simd.MostLanes) + Simd.MostLanes);
        (waves, foldedReal, foldedImaginary) = (
            new(places * stride),
            new float[(mostRows + 3) * places],
            new float[(mostRows + 3) * places]
        );
        (Real, Imaginary) = (new((mostRows + 3) * Simd.MostLanes), new((mostRows + 3) * Simd.MostLanes));
        for (var place = 0; place < places; place++)
        {
            for (var delay = 0; delay < delays; delay++)
            {
                var angle = Math.Tau * (place - (places - 1) / 2.0) * turnsAt(delay);
                waves.Span[place * stride + delay] = (float)(2 * place < places ? Math.Cos(angle) : Math.Sin(angle));
            }
        }
    }

    /// <summary>Each row's value at the delays of the last <see cref="Steer"/>, as one vector a row.</summary>
    public AlignedFloats Real { get; }

    public AlignedFloats Imaginary { get; }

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
                for (; high - low >= 2 * Simd.Lanes - 1; low += Simd.Lanes, high -= Simd.Lanes)
                {
                    var top = high - Simd.Lanes + 1;
                    var (lowReal, lowImaginary) = (Vector256.Create<float>(real[low..]), Vector256.Create<float>(imaginary[low..]));
                    var (highReal, highImaginary) = (
                        Reversed(Vector256.Create<float>(real[top..])),
                        Reversed(Vector256.Create<float>(imaginary[top..]))
                    );
                    (lowReal + highReal).CopyTo(toReal[low..]);
                    (lowImaginary + highImaginary).CopyTo(toImaginary[low..]);
                    Reversed(lowImaginary - highImaginary).CopyTo(toReal[top..]);
                    Reversed(highReal - lowReal).CopyTo(toImaginary[top..]);
                }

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
    public unsafe void Steer<T>(int firstDelay)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstDelay + T.Count, stride);
        Span<T> toReal = Real.Vectors<T>(),
            toImaginary = Imaginary.Vectors<T>();
        fixed (
            float* real = foldedReal,
                imaginary = foldedImaginary,
                table = &waves.Span[firstDelay]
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
                T ar = default,
                    ai = default,
                    br = default,
                    bi = default,
                    cr = default,
                    ci = default,
                    dr = default,
                    di = default;
                for (var end = x + b; x < end; x++, y++, next += step)
                {
                    var wave = *(T*)next;
                    (ar, ai) = (T.Fma(*x, wave, ar), T.Fma(*y, wave, ai));
                    (br, bi) = (T.Fma(x[b], wave, br), T.Fma(y[b], wave, bi));
                    (cr, ci) = (T.Fma(x[c], wave, cr), T.Fma(y[c], wave, ci));
                    (dr, di) = (T.Fma(x[d], wave, dr), T.Fma(y[d], wave, di));
                }

                (toReal[row], toReal[row + 1], toReal[row + 2], toReal[row + 3]) = (ar, br, cr, dr);
                (toImaginary[row], toImaginary[row + 1], toImaginary[row + 2], toImaginary[row + 3]) = (ai, bi, ci, di);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Reversed(Vector256<float> values) =>
        Vector256.Shuffle(values, Vector256.Create(7, 6, 5, 4, 3, 2, 1, 0));
}
