using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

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

    private readonly AlignedFloats logLikelihoods,
        weights;
    private readonly int[] parents;
    private AlignedFloats[] state;
    private AlignedFloats[]? spare;
    private int length;
    private double total;

    /// <summary>A cloud of equal weights, with every dimension at 0.</summary>
    public ParticleCloud(int count, int dimensions, ulong seed)
    {
        (Count, Random, Scratch) = (count, new(seed), new(dimensions * InCache / 2));
        state = [.. Enumerable.Range(0, dimensions).Select(_ => new AlignedFloats(length))];
        (logLikelihoods, weights, parents) = (new(length), new(length), new int[length + 1]);
        Weigh();
    }

    /// <summary>The number of particles.</summary>
    public int Count
    {
        get;
        private set => (field, length) = (value, Simd.Padded(value, 2 * VectorRandom.Run));
    }

    /// <summary>The numbers in a state.</summary>
    public int Dimensions => state.Length;

    /// <summary>The generator that moves and resamples this cloud.</summary>
    public VectorRandom Random { get; }

    /// <summary>Where a filter writes each particle's log-likelihood, up to a constant. NaN counts as impossible.</summary>
    public Span<float> LogLikelihoods => logLikelihoods.Span[..length];

    /// <summary>The greatest log-likelihood, when the particles were last weighed.</summary>
    public float Best { get; private set; }

    /// <summary>The log of the particles' mean likelihood, when they were last weighed by all of it. Summed over time, it compares models.</summary>
    public double LogMeanLikelihood => Best + Math.Log(total / Count);

    /// <summary>Room for the draws of one block.</summary>
    internal AlignedFloats Scratch { get; }

    /// <summary>One dimension of every particle, padding included. It is a different array after <see cref="Resample()"/>.</summary>
    public Span<float> this[int dimension] => state[dimension].Span[..length];

    /// <summary>The same, for kernels that read many dimensions at once and have no time to check bounds.</summary>
    [MethodImpl(Simd.Inline)]
    public unsafe T* Address<T>(int dimension)
        where T : unmanaged, ILanes<T> => (T*)state[dimension].Address;

    /// <summary>Moves one dimension at the rate that another holds.</summary>
    public void Advance(int position, int velocity, double seconds) =>
        Simd.MultiplyAdd(this[velocity], (float)seconds, this[position], this[position]);

    /// <summary>
    /// Weighs each particle by its likelihood raised to <paramref name="power"/>, and gives the effective number of
    /// particles. Where all are impossible, all weigh the same.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double Weigh(double power = 1) => Simd.IsWide ? Weigh<Sixteen>((float)power) : Weigh<Eight>((float)power);

    /// <summary>The particles, as they were last weighed.</summary>
    public WeighedParticles Weighed() => new(state, weights, length, total);

    /// <summary>How many particles have at least this log-likelihood.</summary>
    [MethodImpl(Simd.Hot)]
    public int CountFrom(float least)
    {
        LogLikelihoods[Count..].Fill(float.NaN);
        var counts = Vector256<int>.Zero;
        foreach (var logs in Simd.Vectors(LogLikelihoods))
            counts -= Vector256.GreaterThanOrEqual(logs, Vector256.Create(least)).AsInt32();
        return Vector256.Sum(counts);
    }

    /// <summary>Becomes those particles of a cloud, itself too, that have at least this log-likelihood. There must be one.</summary>
    [MethodImpl(Simd.Hot)]
    public void Keep(ParticleCloud from, float least)
    {
        from.LogLikelihoods[from.Count..].Fill(float.NaN);
        var logs = Simd.Vectors(from.LogLikelihoods);
        var count = 0;
        for (var i = 0; i < logs.Length; i += 4)
        {
            var lanes = 0u;
            for (var part = 0; part < 4; part++)
                lanes |=
                    Vector256.GreaterThanOrEqual(logs[i + part], Vector256.Create(least)).ExtractMostSignificantBits()
                    << (part * Simd.Lanes);
            for (; lanes != 0; lanes &= lanes - 1)
                parents[count++] = i * Simd.Lanes + BitOperations.TrailingZeroCount(lanes);
        }

        Count = count;
        parents.AsSpan(count..length).Fill(parents[count - 1]);
        CopyParents(from.state, state);
        CopyParents([from.logLikelihoods], [logLikelihoods]);
    }

    /// <summary>Systematic resampling. Weigh again before reading any moment.</summary>
    public void Resample() => Resample(this);

    /// <summary>The same, with the parents taken from another cloud, of any size.</summary>
    [MethodImpl(Simd.Hot)]
    public void Resample(ParticleCloud from)
    {
        ChooseParents(from.weights.Span[..from.Count], from.total);
        var old = from.state;
        if (from == this)
            (state, spare) = (spare ?? Array.ConvertAll(state, values => new AlignedFloats(values.Length)), state);
        CopyParents(old, state);
    }

    [MethodImpl(Simd.Hot)]
    private double Weigh<T>(T power)
        where T : unmanaged, ILanes<T>
    {
        LogLikelihoods[Count..].Fill(float.NaN);
        var logs = Simd.Vectors<T>(LogLikelihoods);
        T even = float.NegativeInfinity,
            odd = even;
        for (var i = 0; i < logs.Length; i += 2)
            (even, odd) = (T.Choose(logs[i] > even, logs[i], even), T.Choose(logs[i + 1] > odd, logs[i + 1], odd));
        Best = -Simd.Least(-T.Max(even, odd));
        if (!float.IsFinite(Best))
        {
            LogLikelihoods.Clear();
            return Weigh();
        }

        var shares = weights.Vectors<T>()[..logs.Length];
        T sum = default,
            squares = default,
            top = Best;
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
    private unsafe void ChooseParents(ReadOnlySpan<float> shares, double sum)
    {
        // In fixed point, each step of the sum waits one cycle for the last.
        const float One = 1L << 32;
        shares = shares[..(shares.LastIndexOfAnyExcept(0f) + 1)];
        Array.Clear(parents);
        var (scale, running, last) = ((float)(Count / sum) * One, (ulong)(Random.NextUniform() * One), (ulong)Count);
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
    private void CopyParents(ReadOnlySpan<AlignedFloats> from, ReadOnlySpan<AlignedFloats> to)
    {
        for (var dimension = 0; dimension < from.Length; dimension++)
        {
            if (Simd.IsWide)
                CopyParents<Sixteen>(from[dimension], to[dimension]);
            else
                CopyParents<Eight>(from[dimension], to[dimension]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void CopyParents<T>(AlignedFloats values, AlignedFloats copies)
        where T : unmanaged, ILanes<T>
    {
        var from = values.Address;
        var to = (T*)copies.Address;
        fixed (int* chosen = parents)
        {
            for (int* places = chosen, end = chosen + length; places < end; places += T.Count)
            {
                var (first, last) = (places[0], places[T.Count - 1]);
                var run = last - first < Window && first + Window <= values.Length ? Window : last - first + 1;
                *to++ = first == last ? from[first] : T.Lookup(from, (uint*)places, first, run);
            }
        }
    }
}
