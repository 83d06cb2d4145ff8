using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>Eight xoshiro128+ generators (Blackman and Vigna) side by side, with Box-Muller for normal deviates.</summary>
public sealed class VectorRandom
{
    private State state;

    public VectorRandom(ulong seed)
    {
        // SplitMix64 spreads the seed, as the generator's authors advise.
        Span<ulong> words = stackalloc ulong[16];
        foreach (ref var word in words)
        {
            var z = seed += 0x9E3779B97F4A7C15;
            z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
            z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
            word = z ^ (z >> 31);
        }

        state = MemoryMarshal.Read<State>(MemoryMarshal.AsBytes(words));
    }

    /// <summary>One number in (0, 1).</summary>
    public float NextUniform() => state.Uniform()[0];

    /// <summary>Sets the values to uniform numbers between the bounds.</summary>
    [MethodImpl(Simd.Hot)]
    public void FillUniform(Span<float> values, float low, float high)
    {
        for (var i = 0; i < values.Length; i += Simd.Lanes)
        {
            var draws = Simd.Fma(state.Uniform(), Vector256.Create(high - low), low);
            for (var lane = 0; lane < Math.Min(Simd.Lanes, values.Length - i); lane++)
                values[i + lane] = draws[lane];
        }
    }

    /// <summary>Adds normal noise of this deviation to the values.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddNormal(Span<float> values, float deviation)
    {
        var local = state;
        var vectors = Simd.Vectors(values);
        var scale = Vector256.Create(-2 * deviation * deviation);
        var pairs = vectors.Length / 2;
        for (var i = 0; i < pairs; i++)
        {
            var radius = Vector256.Sqrt(scale * Simd.Log(local.Uniform()));
            var (cos, sin) = Simd.Phasor(local.Uniform());
            vectors[2 * i] = Simd.Fma(radius, cos, vectors[2 * i]);
            vectors[2 * i + 1] = Simd.Fma(radius, sin, vectors[2 * i + 1]);
        }

        state = local;
        if (values.Length > 2 * Simd.Lanes * pairs)
            AddNormalToFew(values[(2 * Simd.Lanes * pairs)..], deviation);
    }

    private void AddNormalToFew(Span<float> values, float deviation)
    {
        Span<float> padded = stackalloc float[2 * Simd.Lanes];
        values.CopyTo(padded);
        AddNormal(padded, deviation);
        padded[..values.Length].CopyTo(values);
    }

    private record struct State(Vector256<uint> A, Vector256<uint> B, Vector256<uint> C, Vector256<uint> D)
    {
        // The top 23 bits fill a float in [1, 2), which is then moved to the middle of its step in (0, 1).
        [MethodImpl(Simd.Inline)]
        public Vector256<float> Uniform()
        {
            var bits = A + D;
            var (c, d) = (C ^ A, D ^ B);
            (A, B, C, D) = (A ^ d, B ^ c, c ^ (B << 9), (d << 11) | (d >>> 21));
            return ((bits >>> 9) | Vector256<float>.One.AsUInt32()).AsSingle() - Vector256.Create(1 - 1f / (1 << 24));
        }
    }
}
