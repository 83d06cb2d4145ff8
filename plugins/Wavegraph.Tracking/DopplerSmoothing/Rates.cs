using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    [MethodImpl(Simd.Inline)]
    public static int Nearest(float rate) => Math.Clamp(float.ConvertToIntegerNative<int>(rate * (1 / Step) + (Zero + 0.5f)), 0, Count - 1);

    public static T[] Table<T>(Func<float, T> value) => [.. Enumerable.Range(0, Count).Select(index => value(At(index)))];

    /// <summary>A normal density, against one that is flat over the grid.</summary>
    public static float Bell(float away, float deviation) =>
        MathF.Exp(-away * away / (2 * deviation * deviation)) / (deviation * MathF.Sqrt(MathF.Tau)) * Count * Step;

    /// <summary>Writes the sum of a table's rows, each times its share, on top of some values if any are given.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Apply(ReadOnlySpan<float> table, ReadOnlySpan<float> shares, Span<float> sums, ReadOnlySpan<float> onTopOf = default)
    {
        if (onTopOf.IsEmpty)
            sums.Clear();
        else
            onTopOf.CopyTo(sums);
        if (Simd.IsWide)
            AddRows<Sixteen>(table, shares, sums);
        else
            AddRows<Eight>(table, shares, sums);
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

    // Five sums at a time stay in registers.
    [MethodImpl(Simd.Hot)]
    private static void AddRows<T>(ReadOnlySpan<float> table, ReadOnlySpan<float> shares, Span<float> sums)
        where T : unmanaged, ILanes<T>
    {
        var rows = MemoryMarshal.Cast<float, T>(table);
        shares = shares[..(table.Length / Count)];
        for (var first = 0; first < Count / T.Count; first += 5)
        {
            var into = Simd.Vectors<T>(sums).Slice(first, 5);
            var (a, b, c, d, e) = (into[0], into[1], into[2], into[3], into[4]);
            for (var row = 0; row < shares.Length; row++)
            {
                var values = rows.Slice(row * (Count / T.Count) + first, 5);
                T share = shares[row];
                T.AddProduct(ref a, values[0], share);
                T.AddProduct(ref b, values[1], share);
                T.AddProduct(ref c, values[2], share);
                T.AddProduct(ref d, values[3], share);
                T.AddProduct(ref e, values[4], share);
            }

            (into[0], into[1], into[2], into[3], into[4]) = (a, b, c, d, e);
        }
    }
}
