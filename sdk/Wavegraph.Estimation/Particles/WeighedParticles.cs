using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>The moments of some particles of a cloud, for as long as that stays as it is.</summary>
public sealed class WeighedParticles
{
    private readonly AlignedFloats[] state;

    // The weights are zero for padding, and their length is a whole number of pairs of vectors.
    private readonly AlignedFloats weights;
    private readonly int length;
    private readonly double total;

    internal WeighedParticles(AlignedFloats[] state, AlignedFloats weights, int length, double total) =>
        (this.state, this.weights, this.length, this.total) = (state, weights, length, total);

    /// <summary>The numbers in a state.</summary>
    public int Dimensions => state.Length;

    /// <summary>The weighted mean of a dimension.</summary>
    [MethodImpl(Simd.Hot)]
    public double Mean(int dimension)
    {
        // Summing about one particle keeps the digits of a narrow cloud that is far from the origin.
        var origin = state[dimension].Span[0];
        return origin + (Simd.IsWide ? Sum<Sixteen>(dimension, origin) : Sum<Eight>(dimension, origin)) / total;
    }

    /// <summary>The weighted covariance of the first dimensions about these means, [dimension, dimension].</summary>
    [MethodImpl(Simd.Hot)]
    public double[,] Covariance(params ReadOnlySpan<double> means)
    {
        var sums = new double[means.Length, means.Length];
        for (var start = 0; start < length; start += ParticleCloud.InCache)
        {
            var block = start..Math.Min(start + ParticleCloud.InCache, length);
            for (var row = 0; row < means.Length; row++)
            {
                for (var column = 0; column <= row; column++)
                {
                    var sum = Simd.IsWide
                        ? SumProducts<Sixteen>(block, row, (float)means[row], column, (float)means[column])
                        : SumProducts<Eight>(block, row, (float)means[row], column, (float)means[column]);
                    sums[column, row] = sums[row, column] += sum / total;
                }
            }
        }

        return sums;
    }

    // Two sums, so that neither waits for the other.
    [MethodImpl(Simd.Hot)]
    private float Sum<T>(int dimension, T origin)
        where T : unmanaged, ILanes<T>
    {
        Span<T> values = state[dimension].Vectors<T>()[..(length / T.Count)],
            shares = weights.Vectors<T>();
        T even = default,
            odd = default;
        for (var i = 0; i < values.Length; i += 2)
            (even, odd) = (T.Fma(values[i] - origin, shares[i], even), T.Fma(values[i + 1] - origin, shares[i + 1], odd));
        return T.Sum(even + odd);
    }

    [MethodImpl(Simd.Inline)]
    private unsafe float SumProducts<T>(Range block, int one, T oneMean, int other, T otherMean)
        where T : unmanaged, ILanes<T>
    {
        T* ones = (T*)state[one].Address,
            others = (T*)state[other].Address,
            shares = (T*)weights.Address;
        T even = default,
            odd = default;
        for (nint i = block.Start.Value / T.Count, end = block.End.Value / T.Count; i < end; i += 2)
        {
            even = T.Fma((ones[i] - oneMean) * (others[i] - otherMean), shares[i], even);
            odd = T.Fma((ones[i + 1] - oneMean) * (others[i + 1] - otherMean), shares[i + 1], odd);
        }

        return T.Sum(even + odd);
    }
}
