using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// Steers rows of subcarriers to evenly spaced delays, with a quarter of the plain arithmetic. Once a row is turned to the middle
/// delay and folded, two delays equally far from that one differ only in the sign of the sines' part.
/// </summary>
internal sealed class DelaySteering
{
    private readonly int places,
        stride;

    // [place, distance from the middle delay]
    private readonly AlignedFloats waves;
    private readonly MirrorPairs pairs;

    // There are spare rows up to a multiple of four.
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
        pairs = new(places, firstTurns + (Middle - 0.5) * stepTurns);
        for (var place = 0; place < places; place++)
        {
            for (var distance = 0; distance < Middle; distance++)
                waves.Span[place * stride + distance] = (float)pairs.Wave(place, (distance + 0.5) * stepTurns);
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
                pairs.Fold(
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
        var sums = pairs.Sums;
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

    // RealMatrix takes two vectors of columns at a time, which would double the least that pruning can skip.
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
            T.AddProduct(ref ar, *x, wave);
            T.AddProduct(ref ai, *y, wave);
            T.AddProduct(ref br, x[b], wave);
            T.AddProduct(ref bi, y[b], wave);
            T.AddProduct(ref cr, x[c], wave);
            T.AddProduct(ref ci, y[c], wave);
            T.AddProduct(ref dr, x[d], wave);
            T.AddProduct(ref di, y[d], wave);
        }

        (into[0], into[1], into[2], into[3], into[4], into[5], into[6], into[7]) = (ar, ai, br, bi, cr, ci, dr, di);
    }
}
