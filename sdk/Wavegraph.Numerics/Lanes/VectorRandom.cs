using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wavegraph.Numerics;

/// <summary>
/// Sixteen xoshiro128+ generators (Blackman and Vigna) side by side, with Box-Muller for normal deviates. Eight lanes take them in
/// two halves, and so draw the same numbers.
/// </summary>
public sealed class VectorRandom
{
    /// <summary>Normal deviates are drawn this many at a time.</summary>
    public const int Run = 2 * Generators;

    private const int Generators = Simd.MostLanes;

    // The bits of the four words, [word, generator].
    private readonly float[] words = new float[4 * Generators];

    /// <summary>A generator whose numbers follow from the seed.</summary>
    public VectorRandom(ulong seed)
    {
        // SplitMix64 spreads the seed, as the generator's authors advise.
        foreach (ref var word in MemoryMarshal.Cast<float, ulong>(words.AsSpan()))
        {
            var z = seed += 0x9E3779B97F4A7C15;
            z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
            z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
            word = z ^ (z >> 31);
        }
    }

    /// <summary>One number in (0, 1).</summary>
    public float NextUniform()
    {
        var value = 0f;
        FillUniform(new(ref value), 0, 1);
        return value;
    }

    /// <summary>Sets the values to uniform numbers between the bounds.</summary>
    [MethodImpl(Simd.Hot)]
    public void FillUniform(Span<float> values, float low, float high)
    {
        var state = new State<Eight>(words, 0);
        for (var i = 0; i < values.Length; i += Eight.Count)
        {
            var draws = Eight.Fma(state.Uniform(), high - low, low).Values;
            for (var lane = 0; lane < Math.Min(Eight.Count, values.Length - i); lane++)
                values[i + lane] = draws[lane];
        }

        state.Save(words, 0);
    }

    /// <summary>Adds normal noise of this deviation to the values.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddNormal(Span<float> values, float deviation)
    {
        var whole = values.Length - values.Length % Run;
        AddNormal(values[..whole], [], deviation);
        if (whole < values.Length)
            AddNormalToFew(values[whole..], deviation);
    }

    /// <summary>The same for whole runs of <see cref="Run"/> values, and takes each draw from as many others, if any are given.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddNormal(Span<float> values, Span<float> opposites, float deviation)
    {
        if (Simd.IsWide)
            AddNormal<Sixteen>(values, opposites, deviation);
        else
            AddNormal<Eight>(values, opposites, deviation);
    }

    [MethodImpl(Simd.Hot)]
    private void AddNormal<T>(Span<float> values, Span<float> opposites, T deviation)
        where T : unmanaged, ILanes<T>
    {
        Span<T> vectors = Simd.Vectors<T>(values),
            others = Simd.Vectors<T>(opposites);
        var (parts, scale) = (Generators / T.Count, deviation * deviation * -2);
        for (var part = 0; part < parts; part++)
        {
            var state = new State<T>(words, part);
            for (var i = part; i < vectors.Length; i += 2 * parts)
            {
                var radius = T.Sqrt(scale * Simd.Log(state.Uniform()));
                var (cos, sin) = Simd.Phasor(state.Uniform());
                vectors[i] = T.Fma(radius, cos, vectors[i]);
                vectors[i + parts] = T.Fma(radius, sin, vectors[i + parts]);
                if (!others.IsEmpty)
                    (others[i], others[i + parts]) = (T.Fma(-radius, cos, others[i]), T.Fma(-radius, sin, others[i + parts]));
            }

            state.Save(words, part);
        }
    }

    private void AddNormalToFew(Span<float> values, float deviation)
    {
        Span<float> padded = stackalloc float[Run];
        values.CopyTo(padded);
        AddNormal(padded, deviation);
        padded[..values.Length].CopyTo(values);
    }

    private struct State<T>
        where T : unmanaged, ILanes<T>
    {
        private T a,
            b,
            c,
            d;

        [MethodImpl(Simd.Inline)]
        public State(float[] words, int part)
        {
            var all = Simd.Vectors<T>(words)[part..];
            (a, b, c, d) = (all[0], all[Parts], all[2 * Parts], all[3 * Parts]);
        }

        private static int Parts => Generators / T.Count;

        [MethodImpl(Simd.Inline)]
        public readonly void Save(float[] words, int part)
        {
            var all = Simd.Vectors<T>(words)[part..];
            (all[0], all[Parts], all[2 * Parts], all[3 * Parts]) = (a, b, c, d);
        }

        // The top 23 bits fill a float in [1, 2), which is then moved to the middle of its step in (0, 1).
        [MethodImpl(Simd.Inline)]
        public T Uniform()
        {
            var (bits, nextC, nextD) = (T.AddIntegers(a, d), c ^ a, d ^ b);
            (a, b, c, d) = (a ^ nextD, b ^ nextC, nextC ^ (b << 9), (nextD << 11) | (nextD >>> 21));
            return ((bits >>> 9) | 1f) - (1 - 1f / (1 << 24));
        }
    }
}
