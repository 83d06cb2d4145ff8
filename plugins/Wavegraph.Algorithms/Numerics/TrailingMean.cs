using System.Runtime.CompilerServices;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>Each link's mean over the latest frames. A lost link stays out of its mean.</summary>
public sealed class TrailingMean(int length, int links, int subcarriers)
{
    // Rounding errors gather in a running sum, so it is rebuilt after this many lengths.
    private const int LengthsBetweenRebuilds = 16;

    private readonly Queue<CsiFrame> frames = new();
    private readonly float[] real = new float[links * subcarriers],
        imaginary = new float[links * subcarriers];
    private readonly int[] counts = new int[links];
    private long added;

    public bool IsFull => frames.Count == length;

    [MethodImpl(Simd.Hot)]
    public void Add(CsiFrame frame)
    {
        if (IsFull)
            Accumulate(frames.Dequeue(), -1);
        frames.Enqueue(frame);
        if (++added % ((long)LengthsBetweenRebuilds * length) != 0)
        {
            Accumulate(frame, 1);
            return;
        }

        Array.Clear(real);
        Array.Clear(imaginary);
        Array.Clear(counts);
        foreach (var kept in frames)
            Accumulate(kept, 1);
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

    [MethodImpl(Simd.Hot)]
    private void Accumulate(CsiFrame frame, int sign)
    {
        for (int link = 0, end = 0; link < links; link = ++end)
        {
            while (end < links && !frame.IsLost(end))
                counts[end++] += sign;
            var run = (link * subcarriers)..(end * subcarriers);
            Simd.MultiplyAdd(frame.Real[run], sign, real.AsSpan(run), real.AsSpan(run));
            Simd.MultiplyAdd(frame.Imaginary[run], sign, imaginary.AsSpan(run), imaginary.AsSpan(run));
        }
    }
}
