using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Algorithms.Particles;

/// <summary>
/// The particle engine: one float array for each dimension of the state, padded to whole vectors. A filter moves the
/// particles, writes <see cref="LogLikelihoods"/>, weighs, reads the moments and resamples.
/// </summary>
public sealed class ParticleCloud
{
    // Work on several dimensions goes through blocks of this many particles, which stay in the first cache.
    internal const int InCache = 768;

    // Children mostly come from this many neighbouring parents, among which a lookup is quick.
    private const int Window = 64;

    // A weight, where the greatest is 1.
    private const float Negligible = 1e-12f;

    private readonly AlignedFloats logLikelihoods,
        weights,
        fewWeights;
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
        (logLikelihoods, weights, fewWeights, parents) = (new(padded), new(padded), new(padded), new int[padded + 1]);
        Weigh();
    }

    public int Count { get; }

    public int Dimensions => state.Length;

    public VectorRandom Random { get; }

    /// <summary>Where a filter writes each particle's log-likelihood, up to a constant. NaN counts as impossible.</summary>
    public Span<float> LogLikelihoods => logLikelihoods.Span;

    /// <summary>One dimension of every particle, padding included. It is a different array after <see cref="Resample"/>.</summary>
    public Span<float> this[int dimension] => state[dimension].Span;

    /// <summary>The same, for kernels that read many dimensions at once and have no time to check bounds.</summary>
    [MethodImpl(Simd.Inline)]
    public unsafe T* Address<T>(int dimension)
        where T : unmanaged, ILanes<T> => (T*)state[dimension].Address;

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

    /// <summary>All particles, as they were last weighed.</summary>
    public WeighedParticles Weighed() => new(state, weights, weights.Length, total);

    /// <summary>Only those whose weight shows in a sum. Under a sharp likelihood they are few, and their moments are quickly taken.</summary>
    [MethodImpl(Simd.Hot)]
    public WeighedParticles Weighty()
    {
        var count = 0;
        var shares = Simd.Vectors(weights.Span);
        for (var i = 0; i < shares.Length; i += 4)
        {
            var lanes = 0u;
            for (var part = 0; part < 4; part++)
                lanes |=
                    Vector256.GreaterThan(shares[i + part], Vector256.Create(Negligible)).ExtractMostSignificantBits()
                    << (part * Simd.Lanes);
            for (; lanes != 0; lanes &= lanes - 1)
                parents[count++] = i * Simd.Lanes + BitOperations.TrailingZeroCount(lanes);
        }

        var padded = Simd.Padded(count, 2 * Simd.MostLanes);
        parents.AsSpan(count..padded).Fill(parents[count - 1]);
        CopyParents(state, spare, padded);
        CopyParents([weights], [fewWeights], padded);
        fewWeights.Span[count..padded].Clear();
        return new(spare, fewWeights, padded, total);
    }

    /// <summary>Systematic resampling. Weigh again before reading any moment.</summary>
    [MethodImpl(Simd.Hot)]
    public void Resample()
    {
        ChooseParents();
        CopyParents(state, spare, weights.Length);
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
    private void CopyParents(ReadOnlySpan<AlignedFloats> from, ReadOnlySpan<AlignedFloats> to, int count)
    {
        for (var dimension = 0; dimension < from.Length; dimension++)
        {
            if (Simd.IsWide)
                CopyParents<Sixteen>(from[dimension], to[dimension], count);
            else
                CopyParents<Eight>(from[dimension], to[dimension], count);
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void CopyParents<T>(AlignedFloats values, AlignedFloats copies, int count)
        where T : unmanaged, ILanes<T>
    {
        var from = values.Address;
        var to = (T*)copies.Address;
        fixed (int* chosen = parents)
        {
            for (int* places = chosen, end = chosen + count; places < end; places += T.Count)
            {
                var (first, last) = (places[0], places[T.Count - 1]);
                var length = last - first < Window && first + Window <= values.Length ? Window : last - first + 1;
                *to++ = first == last ? from[first] : T.Lookup(from, (uint*)places, first, length);
            }
        }
    }
}
