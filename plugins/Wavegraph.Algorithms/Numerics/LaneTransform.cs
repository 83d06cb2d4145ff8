using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>
/// The fast Fourier transforms of eight short sequences at once, one in each lane: y[k] = Σ x[n]·exp(-j·2π·n·k/length). It works
/// in place by decimation in frequency, and leaves the bins in the order of their reversed bits.
/// </summary>
public sealed class LaneTransform
{
    // The cosines and sines of the three twiddles of each butterfly of the first pass.
    private readonly float[] twiddles;

    /// <param name="length">A power of two, 4 or more.</param>
    public LaneTransform(int length)
    {
        (Length, Values) = (length, new(2 * length * Simd.Lanes));
        twiddles =
        [
            .. from butterfly in Enumerable.Range(0, length / 4)
            from power in Enumerable.Range(1, 3)
            let angle = -Math.Tau * butterfly * power / length
            from part in new[] { Math.Cos(angle), Math.Sin(angle) }
            select (float)part,
        ];
    }

    public int Length { get; }

    /// <summary>The samples before <see cref="Run"/> and the bins after it, each as its real and then its imaginary part.</summary>
    public AlignedFloats Values { get; }

    /// <summary>Where a bin is left.</summary>
    public int PlaceOf(int bin) =>
        Enumerable.Range(0, BitOperations.Log2((uint)Length)).Aggregate(0, (place, bit) => place << 1 | (bin >> bit & 1));

    [MethodImpl(Simd.Hot)]
    public unsafe void Run()
    {
        Eight* first = (Eight*)Values.Address,
            end = first + 2 * Length;
        var span = Length;
        fixed (float* roots = twiddles)
        {
            for (; span >= 4; span /= 4)
                Pass(first, end, span / 2, roots, 6 * Length / span);
        }

        for (var a = first; span == 2 && a < end; a += 4)
            (a[0], a[1], a[2], a[3]) = (a[0] + a[2], a[1] + a[3], a[0] - a[2], a[1] - a[3]);
    }

    // Two halving steps in one. A butterfly's four samples lie a quarter of the span apart.
    [MethodImpl(Simd.Hot)]
    private static unsafe void Pass(Eight* first, Eight* end, nint quarter, float* roots, nint rootStep)
    {
        for (var group = first; group < end; group += 4 * quarter)
        {
            var root = roots;
            for (var a = group; a < group + quarter; a += 2, root += rootStep)
            {
                Eight* b = a + quarter,
                    c = b + quarter,
                    d = c + quarter;
                var (sumReal, sumImaginary, gapReal, gapImaginary) = (a[0] + c[0], a[1] + c[1], a[0] - c[0], a[1] - c[1]);
                var (oddReal, oddImaginary, turnedReal, turnedImaginary) = (b[0] + d[0], b[1] + d[1], b[1] - d[1], d[0] - b[0]);
                (a[0], a[1]) = (sumReal + oddReal, sumImaginary + oddImaginary);
                if (root == roots)
                {
                    (b[0], b[1]) = (sumReal - oddReal, sumImaginary - oddImaginary);
                    (c[0], c[1]) = (gapReal + turnedReal, gapImaginary + turnedImaginary);
                    (d[0], d[1]) = (gapReal - turnedReal, gapImaginary - turnedImaginary);
                    continue;
                }

                Turn(b, sumReal - oddReal, sumImaginary - oddImaginary, root[2], root[3]);
                Turn(c, gapReal + turnedReal, gapImaginary + turnedImaginary, root[0], root[1]);
                Turn(d, gapReal - turnedReal, gapImaginary - turnedImaginary, root[4], root[5]);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe void Turn(Eight* into, Eight real, Eight imaginary, Eight cos, Eight sin) =>
        (into[0], into[1]) = (Eight.Fma(real, cos, -(imaginary * sin)), Eight.Fma(real, sin, imaginary * cos));
}
