using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>The grid of speeds, in metres a second, at which a walker can shorten a path. It makes all carriers alike.</summary>
internal static class Rates
{
    public const int Count = 80,
        Zero = Count / 2;

    public const float Step = 0.1f;

    // In deviations. Beyond it a normal distribution has nothing left that a likelihood could lift.
    private const float Reach = 4;

    public static float At(int index) => (index - Zero) * Step;

    public static int Nearest(float rate) => (int)Math.Clamp(rate / Step + Zero + 0.5f, 0, Count - 1);

    public static T[] Table<T>(Func<float, T> value) => [.. Enumerable.Range(0, Count).Select(index => value(At(index)))];

    /// <summary>A normal density, against one that is flat over the grid.</summary>
    public static float Bell(float away, float deviation) =>
        MathF.Exp(-away * away / (2 * deviation * deviation)) / (deviation * MathF.Sqrt(MathF.Tau)) * Count * Step;

    /// <summary>Writes the sum of a square table's rows, each times its share.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Apply(ReadOnlySpan<float> table, float[] shares, Span<float> sums)
    {
        // Half a row's sums stay in registers.
        const int Row = Count / Simd.Lanes;
        for (var half = 0; half < Row; half += Row / 2)
        {
            Vector256<float> a = default,
                b = default,
                c = default,
                d = default,
                e = default;
            for (var row = 0; row < Count; row++)
            {
                var values = Simd.Vectors(table).Slice(row * Row + half, Row / 2);
                var share = Vector256.Create(shares[row]);
                a = Simd.Fma(values[0], share, a);
                b = Simd.Fma(values[1], share, b);
                c = Simd.Fma(values[2], share, c);
                d = Simd.Fma(values[3], share, d);
                e = Simd.Fma(values[4], share, e);
            }

            var into = Simd.Vectors(sums)[half..];
            (into[0], into[1], into[2], into[3], into[4]) = (a, b, c, d, e);
        }
    }

    /// <summary>Multiplies a likelihood by a normal density, over the part of the grid that it gives, and returns the integral.</summary>
    [MethodImpl(Simd.Hot)]
    public static float Weigh(float[] likelihood, float mean, float variance, float[] product, out int first, out int end)
    {
        var deviation = MathF.Sqrt(variance);
        (first, end) = (Nearest(mean - Reach * deviation) / Simd.Lanes * Simd.Lanes, Simd.Padded(Nearest(mean + Reach * deviation) + 1));
        var (scale, sum) = (Step / deviation, Vector256<float>.Zero);
        for (var i = first; i < end; i += Simd.Lanes)
        {
            var away = (Vector256<float>.Indices + Vector256.Create(i - Zero - mean / Step)) * scale;
            var value = Vector256.Create(likelihood, i) * Simd.ExpOfNegative(away * away * -0.5f);
            value.CopyTo(product, i);
            sum += value;
        }

        return Vector256.Sum(sum);
    }
}
