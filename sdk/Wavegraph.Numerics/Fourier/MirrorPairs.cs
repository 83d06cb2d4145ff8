using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Numerics;

/// <summary>
/// Halves the arithmetic of Σ x[n]·exp(j·2π·turns·n), with n counted from a row's middle. Two values equally far from there turn
/// opposite ways, so their sum meets a cosine and their difference a sine: a folded row times a real <see cref="Wave"/> gives the sum.
/// </summary>
public sealed class MirrorPairs
{
    private readonly int places;
    private readonly float[] middleCos,
        middleSin;

    /// <param name="places">The values in a row.</param>
    /// <param name="turns">A part of the turns from one value to the next that folding applies, and that the waves then leave out.</param>
    public MirrorPairs(int places, double turns = 0)
    {
        this.places = places;
        middleCos = [.. Enumerable.Range(0, places).Select(place => (float)Math.Cos(Angle(place, turns)))];
        middleSin = [.. Enumerable.Range(0, places).Select(place => (float)Math.Sin(Angle(place, turns)))];
    }

    /// <summary>How many of a folded row's values are sums. The differences follow them.</summary>
    public int Sums => (places + 1) / 2;

    /// <summary>What the value at one place of a folded row is multiplied by.</summary>
    public double Wave(int place, double turns) => place < Sums ? Math.Cos(Angle(place, turns)) : Math.Sin(Angle(place, turns));

    /// <summary>Writes a row's sums, and then its differences times j, to another row.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void Fold(ReadOnlySpan<float> rowReal, ReadOnlySpan<float> rowImaginary, Span<float> toReal, Span<float> toImaginary)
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

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Reversed(Vector256<float> values) =>
        Vector256.Shuffle(values, Vector256.Create(7, 6, 5, 4, 3, 2, 1, 0));

    private double Angle(int place, double turns) => Math.Tau * (place - (places - 1) / 2.0) * turns;
}
