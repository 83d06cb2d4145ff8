using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>
/// Normal noise for particles, in antithetic pairs: one particle takes a draw, and another its negative. Each is distributed as
/// it would be alone, the noise all but cancels in the cloud's mean, and half as many draws are needed.
/// </summary>
public static class Diffusion
{
    /// <summary>Draws a dimension from a normal distribution.</summary>
    public static void Scatter(this ParticleCloud cloud, int dimension, double mean, double deviation)
    {
        cloud[dimension].Fill((float)mean);
        cloud.Diffuse(dimension, deviation);
    }

    /// <summary>Adds normal noise to a dimension.</summary>
    public static void Diffuse(this ParticleCloud cloud, int dimension, double deviation)
    {
        var values = cloud[dimension];
        cloud.Random.AddNormal(values[..(values.Length / 2)], values[(values.Length / 2)..], (float)deviation);
    }

    /// <summary>Adds normal noise of this covariance to the whole state. The covariance may be singular.</summary>
    public static void Diffuse(this ParticleCloud cloud, double[,] covariance)
    {
        // Moments that were summed in single precision can fall just short of positive definite.
        var lifted = Matrix<double>.Build.DenseOfArray(covariance);
        for (var i = 0; i < cloud.Dimensions; i++)
            lifted[i, i] = lifted[i, i] * (1 + 1e-4) + 1e-20;
        var root = Array.ConvertAll(lifted.Cholesky().Factor.ToRowMajorArray(), value => (float)value);
        if (Simd.IsWide)
            Add<Sixteen>(cloud, root);
        else
            Add<Eight>(cloud, root);
    }

    // The root is the lower triangle whose square is the covariance, as [row, column].
    [MethodImpl(Simd.Hot)]
    private static void Add<T>(ParticleCloud cloud, float[] root)
        where T : unmanaged, ILanes<T>
    {
        var (length, dimensions) = (cloud.LogLikelihoods.Length, cloud.Dimensions);
        for (var start = 0; start < length; start += ParticleCloud.InCache)
        {
            var size = Math.Min(ParticleCloud.InCache, length - start);
            var draws = cloud.Scratch.Span[..(dimensions * size / 2)];
            draws.Clear();
            cloud.Random.AddNormal(draws, 1);
            for (var row = 0; row < dimensions; row++)
                Mix(Simd.Vectors<T>(draws), root.AsSpan(row * dimensions, row + 1), Simd.Vectors<T>(cloud[row].Slice(start, size)));
        }
    }

    /// <summary>Adds a weighted sum of runs of draws to the first half of the values, and takes it from the second.</summary>
    [MethodImpl(Simd.Hot)]
    private static unsafe void Mix<T>(ReadOnlySpan<T> draws, ReadOnlySpan<float> weights, Span<T> values)
        where T : unmanaged, ILanes<T>
    {
        nint half = values.Length / 2;
        fixed (
            T* first = draws,
                into = values
        )
        {
            for (T* from = first, to = into; to < into + half; from += 2, to += 2)
            {
                T one = default,
                    other = default;
                var column = from;
                foreach (T weight in weights)
                {
                    (one, other) = (T.Fma(column[0], weight, one), T.Fma(column[1], weight, other));
                    column += half;
                }

                (to[0], to[1], to[half], to[half + 1]) = (to[0] + one, to[1] + other, to[half] - one, to[half + 1] - other);
            }
        }
    }
}
