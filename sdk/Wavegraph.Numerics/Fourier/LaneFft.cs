using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wavegraph.Numerics;

/// <summary>
/// The fast Fourier transforms of eight short sequences at once, one in each lane: y[k] = Σ x[n]·exp(-j·2π·n·k/length). It works
/// in place by decimation in frequency, and leaves the bins out of order.
/// </summary>
public sealed class LaneFft
{
    // The length without its factor of five.
    private readonly int twos;
    private readonly float[] twiddles,
        fifthTwiddles;

    /// <param name="length">A power of two, or five times one.</param>
    public LaneFft(int length)
    {
        (Length, twos, Values) = (length, length & -length, new(2 * length * Simd.Lanes));
        (twiddles, fifthTwiddles) = (Twiddles(twos, 4), Twiddles(length, 5));
    }

    /// <summary>The samples in each sequence.</summary>
    public int Length { get; }

    /// <summary>The samples before <see cref="Run"/> and the bins after it, each as its real and then its imaginary part.</summary>
    public AlignedFloats Values { get; }

    /// <summary>The least length that it can transform, from this one up.</summary>
    public static int LengthFrom(int least) =>
        (int)Math.Min(BitOperations.RoundUpToPowerOf2((uint)least), 5 * BitOperations.RoundUpToPowerOf2((uint)(least + 4) / 5));

    /// <summary>Where a bin is left.</summary>
    public int PlaceOf(int bin)
    {
        var (rest, place) = Math.DivRem(bin, Length / twos);
        for (var bit = 1; bit < twos; bit *= 2, rest /= 2)
            place = 2 * place + rest % 2;
        return place;
    }

    /// <summary>Transforms the <see cref="Values"/> in place.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void Run()
    {
        Eight* first = (Eight*)Values.Address,
            end = first + 2 * Length;
        var span = twos;
        fixed (
            float* roots = twiddles,
                fifthRoots = fifthTwiddles
        )
        {
            if (twos < Length)
                SplitInFive(first, 2 * twos, fifthRoots);
            for (var rootStep = 6; span >= 4; span /= 4, rootStep *= 4)
                Pass(first, end, span / 2, roots, rootStep);
        }

        for (var a = first; span == 2 && a < end; a += 4)
            (a[0], a[1], a[2], a[3]) = (a[0] + a[2], a[1] + a[3], a[0] - a[2], a[1] - a[3]);
    }

    // The cosine and sine for every output but the first, of each butterfly of a pass over the whole length.
    private static float[] Twiddles(int length, int radix)
    {
        var parts = new float[length / radix * (radix - 1) * 2];
        for (var i = 0; i < parts.Length / 2; i++)
        {
            var (sin, cos) = Math.SinCos(-Math.Tau * (i / (radix - 1)) * (i % (radix - 1) + 1) / length);
            (parts[2 * i], parts[2 * i + 1]) = ((float)cos, (float)sin);
        }

        return parts;
    }

    [MethodImpl(Simd.Hot)]
    private static unsafe void SplitInFive(Eight* first, nint fifth, float* root)
    {
        for (var a = first; a < first + fifth; a += 2, root += 8)
        {
            var (x, y) = (FifthsOf(a, fifth), FifthsOf(a + 1, fifth));
            (a[0], a[1]) = (x.Sum, y.Sum);
            Turn(a + fifth, x.Cos1 + y.Sin1, y.Cos1 - x.Sin1, root[0], root[1]);
            Turn(a + 4 * fifth, x.Cos1 - y.Sin1, y.Cos1 + x.Sin1, root[6], root[7]);
            Turn(a + 2 * fifth, x.Cos2 + y.Sin2, y.Cos2 - x.Sin2, root[2], root[3]);
            Turn(a + 3 * fifth, x.Cos2 - y.Sin2, y.Cos2 + x.Sin2, root[4], root[5]);
        }
    }

    /// <summary>Five real samples, summed as they are and along waves of one and of two turns.</summary>
    [MethodImpl(Simd.Inline)]
    private static unsafe (Eight Sum, Eight Cos1, Eight Sin1, Eight Cos2, Eight Sin2) FifthsOf(Eight* a, nint step)
    {
        const float Cos72 = 0.309016994f,
            Sin72 = 0.951056516f,
            Cos144 = -0.809016994f,
            Sin144 = 0.587785252f;
        var (b, c, d, e) = (a[step], a[2 * step], a[3 * step], a[4 * step]);
        var (outer, inner, outerGap, innerGap) = (b + e, c + d, b - e, c - d);
        return (
            *a + outer + inner,
            Eight.Fma(outer, Cos72, Eight.Fma(inner, Cos144, *a)),
            Eight.Fma(outerGap, Sin72, innerGap * Sin144),
            Eight.Fma(outer, Cos144, Eight.Fma(inner, Cos72, *a)),
            Eight.Fma(outerGap, Sin144, innerGap * -Sin72)
        );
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
