using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// Steers rows of subcarriers to evenly spaced delays, with a quarter of the plain arithmetic. Two subcarriers equally far from the
/// band's middle turn opposite ways, so their sum meets a cosine and their difference a sine. Two delays equally far from the middle
/// delay then differ only in the sign of the sines' part.
/// </summary>
internal sealed class DelaySteering
{
    private readonly int places,
        stride;

    // [place, distance from the middle delay]
    private readonly AlignedFloats waves;
    private readonly float[] middleCos,
        middleSin;

    // Each row's sums, then its differences times j. There are spare rows up to a multiple of four.
    private readonly float[] foldedReal,
        foldedImaginary;
    private int rows;

    /// <param name="mostRows">The most rows that are steered at once.</param>
    /// <param name="places">The subcarriers in a row.</param>
    /// <param name="delays">The number of delays.</param>
    /// <param name="firstTurns">The first delay's turns of phase from one subcarrier to the next.</param>
    /// <param name="stepTurns">What each further delay adds to them.</param>
    public DelaySteering(int mostRows, int places, int delays, double firstTurns, double stepTurns)
    {
        Middle = (delays + 1) / 2;
        (this.places, stride) = (places, Simd.Padded(Middle, Simd.MostLanes) + Simd.MostLanes);
        (waves, foldedReal, foldedImaginary) = (
            new(places * stride),
            new float[(mostRows + 3) * places],
            new float[(mostRows + 3) * places]
        );
        (Above, Below) = (new(2 * (mostRows + 3) * Simd.MostLanes), new(2 * (mostRows + 3) * Simd.MostLanes));
        (middleCos, middleSin) = (new float[places], new float[places]);
        for (var place = 0; place < places; place++)
        {
            var radians = Math.Tau * (place - (places - 1) / 2.0);
            var (sin, cos) = Math.SinCos(radians * (firstTurns + (Middle - 0.5) * stepTurns));
            (middleCos[place], middleSin[place]) = ((float)cos, (float)sin);
            for (var distance = 0; distance < Middle; distance++)
            {
                var angle = radians * (distance + 0.5) * stepTurns;
                waves.Span[place * stride + distance] = (float)(2 * place < places ? Math.Cos(angle) : Math.Sin(angle));
            }
        }
    }

    /// <summary>The first delay of the upper half. At a distance d lie the delays Middle + d and Middle - 1 - d.</summary>
    public int Middle { get; }

    /// <summary>Each row's real and then imaginary part at the upper delays of the last <see cref="Steer"/>, a vector each.</summary>
    public AlignedFloats Above { get; }

    /// <summary>The same at the lower delays.</summary>
    public AlignedFloats Below { get; }

    /// <summary>Takes the rows of every vector of a basis, one vector after the other.</summary>
    [MethodImpl(Simd.Hot)]
    public void Load(in ComplexMatrix basis)
    {
        rows = 0;
        for (var k = 0; k < basis.Rows; k++)
        {
            for (var start = 0; start < basis.Columns; start += places, rows++)
                Fold(
                    basis.RealOf(k).Slice(start, places),
                    basis.ImaginaryOf(k).Slice(start, places),
                    foldedReal.AsSpan(rows * places, places),
                    foldedImaginary.AsSpan(rows * places, places)
                );
        }
    }

    /// <summary>Steers to a vector of distances from the middle.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void Steer<T>(int firstDistance)
        where T : unmanaged, ILanes<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstDistance + T.Count, stride);
        T* above = (T*)Above.Address,
            below = (T*)Below.Address;
        var table = waves.Address + firstDistance;
        var sums = (places + 1) / 2;
        fixed (
            float* real = foldedReal,
                imaginary = foldedImaginary
        )
        {
            for (var at = 0; at < rows * places; at += 4 * places, above += 8, below += 8)
            {
                SumFourRows(real + at, imaginary + at, table, sums, above);
                SumFourRows(real + at + sums, imaginary + at + sums, table + sums * stride, places - sums, below);
                for (var i = 0; i < 8; i++)
                    (above[i], below[i]) = (above[i] + below[i], above[i] - below[i]);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Reversed(Vector256<float> values) =>
        Vector256.Shuffle(values, Vector256.Create(7, 6, 5, 4, 3, 2, 1, 0));

    [MethodImpl(Simd.Inline)]
    private unsafe void SumFourRows<T>(float* x, float* y, float* next, int count, T* into)
        where T : unmanaged, ILanes<T>
    {
        nint b = places,
            c = 2 * b,
            d = 3 * b,
            step = stride;
        T ar = default,
            ai = default,
            br = default,
            bi = default,
            cr = default,
            ci = default,
            dr = default,
            di = default;
        for (var end = x + count; x < end; x++, y++, next += step)
        {
            var wave = *(T*)next;
            (ar, ai) = (T.Fma(*x, wave, ar), T.Fma(*y, wave, ai));
            (br, bi) = (T.Fma(x[b], wave, br), T.Fma(y[b], wave, bi));
            (cr, ci) = (T.Fma(x[c], wave, cr), T.Fma(y[c], wave, ci));
            (dr, di) = (T.Fma(x[d], wave, dr), T.Fma(y[d], wave, di));
        }

        (into[0], into[1], into[2], into[3], into[4], into[5], into[6], into[7]) = (ar, ai, br, bi, cr, ci, dr, di);
    }

    // Turns a row to the middle delay, and pairs its subcarriers.
    [MethodImpl(Simd.Hot)]
    private unsafe void Fold(ReadOnlySpan<float> rowReal, ReadOnlySpan<float> rowImaginary, Span<float> toReal, Span<float> toImaginary)
    {
        var pairs = places / 2;
        fixed (
            float* x = rowReal,
                y = rowImaginary,
                cos = middleCos,
                sin = middleSin,
                real = toReal,
                imaginary = toImaginary
        )
        {
            // The last vector overlaps the one before it, so that it ends with the pairs.
            for (var next = 0; next < pairs && pairs >= Simd.Lanes; next += Simd.Lanes)
            {
                var low = Math.Min(next, pairs - Simd.Lanes);
                var high = places - low - Simd.Lanes;
                var (c, s) = (Vector256.Load(cos + low), Vector256.Load(sin + low));
                var (lowReal, lowImaginary, highReal, highImaginary) = (
                    Vector256.Load(x + low),
                    Vector256.Load(y + low),
                    Reversed(Vector256.Load(x + high)),
                    Reversed(Vector256.Load(y + high))
                );
                var (sumReal, sumImaginary, gapReal, gapImaginary) = (
                    lowReal + highReal,
                    lowImaginary + highImaginary,
                    lowReal - highReal,
                    lowImaginary - highImaginary
                );
                (c * sumReal - s * gapImaginary).Store(real + low);
                (c * sumImaginary + s * gapReal).Store(imaginary + low);
                Reversed(c * gapImaginary + s * sumReal).Store(real + high);
                Reversed(s * sumImaginary - c * gapReal).Store(imaginary + high);
            }

            for (int low = 0, high = places - 1; low < pairs && pairs < Simd.Lanes; low++, high--)
            {
                var (c, s, sumReal, sumImaginary, gapReal, gapImaginary) = (
                    cos[low],
                    sin[low],
                    x[low] + x[high],
                    y[low] + y[high],
                    x[low] - x[high],
                    y[low] - y[high]
                );
                (real[low], imaginary[low]) = (c * sumReal - s * gapImaginary, c * sumImaginary + s * gapReal);
                (real[high], imaginary[high]) = (c * gapImaginary + s * sumReal, s * sumImaginary - c * gapReal);
            }

            if (places % 2 == 1)
                (real[pairs], imaginary[pairs]) = (x[pairs], y[pairs]);
        }
    }
}
