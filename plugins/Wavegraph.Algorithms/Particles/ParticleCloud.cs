using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Algorithms.Particles;

/// <summary>
/// The particle engine: one float array for each dimension of the state, padded to whole vectors. A filter moves the
/// particles, writes <see cref="LogLikelihoods"/>, weighs, reads the moments and resamples. Nothing is allocated on the way.
/// </summary>
public sealed class ParticleCloud
{
    private readonly float[][] state;
    private readonly float[] logLikelihoods,
        weights;
    private readonly int[] parents;
    private float[] spare;
    private double total;

    public ParticleCloud(int count, int dimensions, ulong seed)
    {
        var padded = Simd.Padded(count);
        (Count, Random) = (count, new(seed));
        state = [.. Enumerable.Range(0, dimensions).Select(_ => new float[padded])];
        (logLikelihoods, weights, spare, parents) = (new float[padded], new float[padded], new float[padded], new int[padded + 1]);
        Weigh();
    }

    public int Count { get; }

    public int Dimensions => state.Length;

    public VectorRandom Random { get; }

    /// <summary>Where a filter writes each particle's log-likelihood, up to a constant. NaN counts as impossible.</summary>
    public Span<float> LogLikelihoods => logLikelihoods;

    /// <summary>After <see cref="Resample"/>, the particle that each one was copied from.</summary>
    public ReadOnlySpan<int> Parents => parents.AsSpan(0, Count);

    /// <summary>One dimension of every particle, padding included. It is a different array after <see cref="Resample"/>.</summary>
    public Span<float> this[int dimension] => state[dimension];

    /// <summary>Draws a dimension from a normal distribution.</summary>
    public void Scatter(int dimension, double mean, double deviation)
    {
        this[dimension].Fill((float)mean);
        Diffuse(dimension, deviation);
    }

    /// <summary>Adds normal noise to a dimension.</summary>
    public void Diffuse(int dimension, double deviation) => Random.AddNormal(this[dimension], (float)deviation);

    /// <summary>Adds normal noise of this covariance to the whole state. The covariance may be singular.</summary>
    [MethodImpl(Simd.Hot)]
    public void Diffuse(Matrix<double> covariance)
    {
        // Moments that were summed in single precision can fall just short of positive definite.
        var lifted = covariance.Clone();
        for (var i = 0; i < Dimensions; i++)
            lifted[i, i] = lifted[i, i] * (1 + 1e-4) + 1e-20;
        var root = lifted.Cholesky().Factor;
        var draws = Simd.Vectors(spare.AsSpan());
        for (var column = 0; column < Dimensions; column++)
        {
            draws.Clear();
            Random.AddNormal(spare, 1);
            for (var row = column; row < Dimensions; row++)
            {
                var values = Simd.Vectors(this[row]);
                var share = Vector256.Create((float)root[row, column]);
                for (var i = 0; i < values.Length; i++)
                    values[i] = Simd.Fma(draws[i], share, values[i]);
            }
        }
    }

    /// <summary>Moves one dimension at the rate that another holds.</summary>
    [MethodImpl(Simd.Hot)]
    public void Advance(int position, int velocity, double seconds)
    {
        var places = Simd.Vectors(this[position]);
        var speeds = Simd.Vectors(this[velocity]);
        var step = Vector256.Create((float)seconds);
        for (var i = 0; i < places.Length; i++)
            places[i] = Simd.Fma(speeds[i], step, places[i]);
    }

    /// <summary>
    /// Weighs each particle by its likelihood raised to <paramref name="power"/>, and gives the effective number of
    /// particles. Where all are impossible, all weigh the same.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double Weigh(double power = 1)
    {
        LogLikelihoods[Count..].Fill(float.NaN);
        var logs = Simd.Vectors(LogLikelihoods);
        var greatest = Vector256.Create(float.NegativeInfinity);
        foreach (var log in logs)
            greatest = Vector256.ConditionalSelect(Vector256.GreaterThan(log, greatest), log, greatest);
        var peak = float.NegativeInfinity;
        for (var lane = 0; lane < Simd.Lanes; lane++)
            peak = Math.Max(peak, greatest[lane]);
        if (!float.IsFinite(peak))
        {
            LogLikelihoods.Clear();
            return Weigh();
        }

        var vectors = Simd.Vectors(weights.AsSpan());
        var (sum, squares, scale, top) = (
            Vector256<float>.Zero,
            Vector256<float>.Zero,
            Vector256.Create((float)power),
            Vector256.Create(peak)
        );
        for (var i = 0; i < vectors.Length; i++)
        {
            var weight = vectors[i] = Simd.ExpOfNegative((logs[i] - top) * scale);
            sum += weight;
            squares = Simd.Fma(weight, weight, squares);
        }

        total = Vector256.Sum(sum);
        return total * total / Vector256.Sum(squares);
    }

    /// <summary>The weighted mean of a dimension.</summary>
    [MethodImpl(Simd.Hot)]
    public double Mean(int dimension)
    {
        // Summing about one particle keeps the digits of a narrow cloud that is far from the origin.
        var values = Simd.Vectors(this[dimension]);
        var shares = Simd.Vectors(weights.AsSpan());
        var (origin, sum) = (Vector256.Create(state[dimension][0]), Vector256<float>.Zero);
        for (var i = 0; i < values.Length; i++)
            sum = Simd.Fma(values[i] - origin, shares[i], sum);
        return origin[0] + Vector256.Sum(sum) / total;
    }

    /// <summary>The weighted covariance of two dimensions about their means.</summary>
    [MethodImpl(Simd.Hot)]
    public double Covariance(int one, double oneMean, int other, double otherMean)
    {
        var ones = Simd.Vectors(this[one]);
        var others = Simd.Vectors(this[other]);
        var shares = Simd.Vectors(weights.AsSpan());
        var (oneCentre, otherCentre, sum) = (Vector256.Create((float)oneMean), Vector256.Create((float)otherMean), Vector256<float>.Zero);
        for (var i = 0; i < ones.Length; i++)
            sum = Simd.Fma((ones[i] - oneCentre) * (others[i] - otherCentre), shares[i], sum);
        return Vector256.Sum(sum) / total;
    }

    /// <summary>Systematic resampling. Weigh again before reading any moment.</summary>
    [MethodImpl(Simd.Hot)]
    public void Resample()
    {
        ChooseParents();
        var chosen = MemoryMarshal.Cast<int, Vector256<int>>(parents.AsSpan());
        for (var dimension = 0; dimension < state.Length; dimension++)
        {
            var (old, next) = (state[dimension], spare);
            var vectors = Simd.Vectors(next.AsSpan());
            for (var i = 0; i < vectors.Length; i++)
                vectors[i] = Simd.Gather(old, chosen[i]);
            (state[dimension], spare) = (next, old);
        }
    }

    // Each particle marks the slot of its first child, and a running maximum fills the slots between. A merge of the
    // running sum with the pointers would do the same, with a branch that the processor cannot predict.
    [MethodImpl(Simd.Hot)]
    private void ChooseParents()
    {
        var shares = weights.AsSpan(0, Count);
        shares = shares[..(shares.LastIndexOfAnyExcept(0f) + 1)];
        var slots = parents.AsSpan();
        slots.Clear();
        var (scale, running, last) = (Count / total, (double)Random.NextUniform(), Count);
        for (var i = 0; i < shares.Length; i++)
        {
            slots[Math.Min(double.ConvertToIntegerNative<int>(running), last)] = i;
            running += shares[i] * scale;
        }

        var parent = 0;
        foreach (ref var slot in slots)
        {
            var rise = slot - parent;
            slot = parent += rise & ~(rise >> 31);
        }
    }
}
