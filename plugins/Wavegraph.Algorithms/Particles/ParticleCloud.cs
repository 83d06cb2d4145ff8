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
    // Children mostly come from this many neighbouring parents, among which a lookup is quick.
    private const int Window = 64;

    // Work on several dimensions goes through blocks of this many particles, which stay in the first cache.
    private const int InCache = 768;

    private readonly AlignedFloats logLikelihoods,
        weights;
    private readonly int[] parents;
    private AlignedFloats[] state,
        spare;
    private double total;

    public ParticleCloud(int count, int dimensions, ulong seed)
    {
        var padded = Simd.Padded(count, 2 * Simd.MostLanes);
        (Count, Random) = (count, new(seed));
        state = [.. Enumerable.Range(0, dimensions).Select(_ => new AlignedFloats(padded))];
        spare = Array.ConvertAll(state, _ => new AlignedFloats(padded));
        (logLikelihoods, weights, parents) = (new AlignedFloats(padded), new AlignedFloats(padded), new int[padded + 1]);
        Weigh();
    }

    public int Count { get; }

    public int Dimensions => state.Length;

    public VectorRandom Random { get; }

    /// <summary>Where a filter writes each particle's log-likelihood, up to a constant. NaN counts as impossible.</summary>
    public Span<float> LogLikelihoods => logLikelihoods.Span;

    /// <summary>After <see cref="Resample"/>, the particle that each one was copied from.</summary>
    public ReadOnlySpan<int> Parents => parents.AsSpan(0, Count);

    /// <summary>One dimension of every particle, padding included. It is a different array after <see cref="Resample"/>.</summary>
    public Span<float> this[int dimension] => state[dimension].Span;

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
        var mix = new float[Dimensions * Dimensions];
        for (var i = 0; i < mix.Length; i++)
            mix[i] = (float)root[i / Dimensions, i % Dimensions];
        for (var start = 0; start < weights.Length; start += InCache)
        {
            var block = start..Math.Min(start + InCache, weights.Length);
            var draws = spare[0].Span[..(block.End.Value - start)];
            for (var column = 0; column < Dimensions; column++)
            {
                draws.Clear();
                Random.AddNormal(draws, 1);
                for (var row = column; row < Dimensions; row++)
                    Simd.MultiplyAdd(draws, mix[row * Dimensions + column], this[row][block], this[row][block]);
            }
        }
    }

    /// <summary>Moves one dimension at the rate that another holds.</summary>
    public void Advance(int position, int velocity, double seconds) =>
        Simd.MultiplyAdd(this[velocity], (float)seconds, this[position], this[position]);

    /// <summary>
    /// Weighs each particle by its likelihood raised to <paramref name="power"/>, and gives the effective number of
    /// particles. Where all are impossible, all weigh the same.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double Weigh(double power = 1) => Simd.IsWide ? Weigh<Sixteen>((float)power) : Weigh<Eight>((float)power);

    /// <summary>The weighted mean of a dimension.</summary>
    [MethodImpl(Simd.Hot)]
    public double Mean(int dimension)
    {
        // Summing about one particle keeps the digits of a narrow cloud that is far from the origin.
        var origin = this[dimension][0];
        return origin + (Simd.IsWide ? Sum<Sixteen>(dimension, origin) : Sum<Eight>(dimension, origin)) / total;
    }

    /// <summary>The weighted covariance of the first dimensions about these means, [dimension, dimension].</summary>
    [MethodImpl(Simd.Hot)]
    public double[,] Covariance(params ReadOnlySpan<double> means)
    {
        var sums = new double[means.Length, means.Length];
        for (var start = 0; start < weights.Length; start += InCache)
        {
            var block = start..Math.Min(start + InCache, weights.Length);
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

    /// <summary>Systematic resampling. Weigh again before reading any moment.</summary>
    [MethodImpl(Simd.Hot)]
    public void Resample()
    {
        ChooseParents();
        if (Simd.IsWide)
            CopyParents<Sixteen>();
        else
            CopyParents<Eight>();
        (state, spare) = (spare, state);
    }

    [MethodImpl(Simd.Hot)]
    private double Weigh<T>(T power)
        where T : unmanaged, ILanes<T>
    {
        LogLikelihoods[Count..].Fill(float.NaN);
        var logs = logLikelihoods.Vectors<T>();
        T even = float.NegativeInfinity,
            odd = even;
        for (var i = 0; i < logs.Length; i += 2)
            (even, odd) = (T.Choose(logs[i] > even, logs[i], even), T.Choose(logs[i + 1] > odd, logs[i + 1], odd));
        var peak = -Simd.Least(-T.Max(even, odd));
        if (!float.IsFinite(peak))
        {
            LogLikelihoods.Clear();
            return Weigh();
        }

        var shares = weights.Vectors<T>();
        T sum = default,
            squares = default,
            top = peak;
        for (var i = 0; i < shares.Length; i++)
        {
            var weight = shares[i] = Simd.ExpOfNegative((logs[i] - top) * power);
            (sum, squares) = (sum + weight, T.Fma(weight, weight, squares));
        }

        total = T.Sum(sum);
        return total * total / T.Sum(squares);
    }

    // Two sums, so that neither waits for the other.
    [MethodImpl(Simd.Hot)]
    private float Sum<T>(int dimension, T origin)
        where T : unmanaged, ILanes<T>
    {
        Span<T> values = state[dimension].Vectors<T>(),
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

    // Each particle marks the slot of its first child, and a running maximum fills the slots between. A merge of the
    // running sum with the pointers would do the same, with a branch that the processor cannot predict.
    [MethodImpl(Simd.Hot)]
    private unsafe void ChooseParents()
    {
        // In fixed point, each step of the sum waits one cycle for the last.
        const float One = 1L << 32;
        var shares = weights.Span[..(weights.Span[..Count].LastIndexOfAnyExcept(0f) + 1)];
        Array.Clear(parents);
        var (scale, running, last) = ((float)(Count / total) * One, (ulong)(Random.NextUniform() * One), (ulong)Count);
        fixed (int* slots = parents)
        {
            for (var i = 0; i < shares.Length; i++)
            {
                slots[Math.Min(running >> 32, last)] = i;
                running += (ulong)float.ConvertToIntegerNative<long>(shares[i] * scale);
            }
        }

        var before = Vector256<int>.Zero;
        foreach (ref var slots in MemoryMarshal.Cast<int, Vector256<int>>(parents.AsSpan()))
        {
            var most = Vector256.Max(slots, Vector256.Shuffle(slots, Vector256.Create(0, 0, 2, 2, 4, 4, 6, 6)));
            most = Vector256.Max(most, Vector256.Shuffle(most, Vector256.Create(0, 1, 1, 1, 4, 5, 5, 5)));
            most = Vector256.Max(most, Vector256.Shuffle(most, Vector256.Create(0, 1, 2, 3, 3, 3, 3, 3)));
            slots = Vector256.Max(most, before);
            before = Vector256.Max(before, Vector256.Shuffle(most, Vector256.Create(7)));
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void CopyParents<T>()
        where T : unmanaged, ILanes<T>
    {
        var padded = weights.Length;
        fixed (int* chosen = parents)
        {
            for (var dimension = 0; dimension < state.Length; dimension++)
            {
                var from = state[dimension].Address;
                var to = (T*)spare[dimension].Address;
                for (int* places = chosen, end = chosen + padded; places < end; places += T.Count)
                {
                    var (first, last) = (places[0], places[T.Count - 1]);
                    var length = last - first < Window && first + Window <= padded ? Window : last - first + 1;
                    *to++ = T.Lookup(from, (uint*)places, first, length);
                }
            }
        }
    }
}
