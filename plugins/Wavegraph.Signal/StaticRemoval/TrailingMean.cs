using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.StaticRemoval;

/// <summary>Each link's mean over the latest frames. A lost link stays out of its mean.</summary>
internal sealed class TrailingMean(int length, int links, int subcarriers)
{
    // Rounding errors gather in a running sum, so it is rebuilt after this many lengths.
    private const int LengthsBetweenRebuilds = 16;

    private readonly Queue<CsiFrame> kept = [];
    private readonly CsiFrame lost = CsiFrame.Create(links, subcarriers, (_, _) => System.Numerics.Complex.NaN);
    private readonly float[] real = new float[links * subcarriers],
        imaginary = new float[links * subcarriers];
    private readonly int[] counts = new int[links];
    private long added;

    public bool IsFull => kept.Count == length;

    [MethodImpl(Simd.Hot)]
    public void Add(CsiFrame frame)
    {
        Exchange(IsFull ? kept.Dequeue() : lost, frame);
        kept.Enqueue(frame);
        if (++added % ((long)LengthsBetweenRebuilds * length) != 0)
            return;

        Array.Clear(real);
        Array.Clear(imaginary);
        Array.Clear(counts);
        foreach (var held in kept)
            Exchange(lost, held);
    }

    /// <summary>The frame less the mean. A link that is lost in the frame, or has no mean yet, is lost in the result.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiFrame SubtractFrom(CsiFrame frame)
    {
        var result = CsiFrame.Create(links, subcarriers, out var resultReal, out var resultImaginary);
        for (int link = 0, end = 0; link < links; link = end)
        {
            // Links with the same count, as a rule all, go in one piece.
            while (end < links && counts[end] == counts[link])
                end++;
            var (run, share) = ((link * subcarriers)..(end * subcarriers), counts[link] > 0 ? -1f / counts[link] : float.NaN);
            Simd.MultiplyAdd(real.AsSpan(run), share, frame.Real[run], resultReal[run]);
            Simd.MultiplyAdd(imaginary.AsSpan(run), share, frame.Imaginary[run], resultImaginary[run]);
        }

        return result;
    }

    /// <summary>Moves the sums by the change from some values to others. NaN counts as 0.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Exchange(ReadOnlySpan<float> old, ReadOnlySpan<float> values, Span<float> sums)
    {
        var totals = Simd.Vectors(sums);
        var going = Simd.Vectors(old)[..totals.Length];
        var coming = Simd.Vectors(values)[..totals.Length];
        for (var i = 0; i < totals.Length; i++)
        {
            var (after, before) = (coming[i], going[i]);
            totals[i] += (after & Vector256.Equals(after, after)) - (before & Vector256.Equals(before, before));
        }

        for (var i = totals.Length * Simd.Lanes; i < sums.Length; i++)
            sums[i] += (float.IsNaN(values[i]) ? 0 : values[i]) - (float.IsNaN(old[i]) ? 0 : old[i]);
    }

    [MethodImpl(Simd.Hot)]
    private void Exchange(CsiFrame going, CsiFrame coming)
    {
        for (var link = 0; link < links; link++)
            counts[link] += (coming.IsLost(link) ? 0 : 1) - (going.IsLost(link) ? 0 : 1);
        Exchange(going.Real, coming.Real, real);
        Exchange(going.Imaginary, coming.Imaginary, imaginary);
    }
}
