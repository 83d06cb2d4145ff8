using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Algorithms.Particles;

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
    public static void Diffuse(this ParticleCloud cloud, int dimension, double deviation) => Add(cloud, dimension, 1, [(float)deviation]);

    /// <summary>Adds normal noise of this covariance to the whole state. The covariance may be singular.</summary>
    public static void Diffuse(this ParticleCloud cloud, Matrix<double> covariance)
    {
        // Moments that were summed in single precision can fall just short of positive definite.
        var lifted = covariance.Clone();
        for (var i = 0; i < cloud.Dimensions; i++)
            lifted[i, i] = lifted[i, i] * (1 + 1e-4) + 1e-20;
        Add(cloud, 0, cloud.Dimensions, Array.ConvertAll(lifted.Cholesky().Factor.ToRowMajorArray(), value => (float)value));
    }

    [MethodImpl(Simd.Hot)]
    private static void Add(ParticleCloud cloud, int first, int dimensions, ReadOnlySpan<float> root)
    {
        if (Simd.IsWide)
            Add<Sixteen>(cloud, first, dimensions, root);
        else
            Add<Eight>(cloud, first, dimensions, root);
    }

    // The root is the lower triangle whose square is the covariance, as [row, column].
    [MethodImpl(Simd.Hot)]
    private static unsafe void Add<T>(ParticleCloud cloud, int first, int dimensions, ReadOnlySpan<float> root)
        where T : unmanaged, ILanes<T>
    {
        var (length, draws) = (cloud.LogLikelihoods.Length, cloud.Scratch);
        for (var start = 0; start < length; start += ParticleCloud.InCache)
        {
            var pairs = Math.Min(ParticleCloud.InCache, length - start) / 2;
            draws.Span[..(dimensions * pairs)].Clear();
            cloud.Random.AddNormal(draws.Span[..(dimensions * pairs)], 1);
            nint half = pairs / T.Count;
            for (var row = 0; row < dimensions; row++)
            {
                var weights = root.Slice(row * dimensions, row + 1);
                var values = cloud.Address<T>(first + row) + start / T.Count;
                for (nint i = 0; i < half; i++)
                {
                    var (noise, column) = (default(T), i);
                    foreach (var weight in weights)
                        (noise, column) = (T.Fma(((T*)draws.Address)[column], weight, noise), column + half);
                    (values[i], values[i + half]) = (values[i] + noise, values[i + half] - noise);
                }
            }
        }
    }
}
