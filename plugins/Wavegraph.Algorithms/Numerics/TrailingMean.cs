using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>Each link's mean over the latest frames. A lost link stays out of its mean.</summary>
public sealed class TrailingMean(int length, int links, int subcarriers)
{
    // Rounding errors gather in a running sum, so it is rebuilt after this many lengths.
    private const int LengthsBetweenRebuilds = 16;

    private readonly Queue<CsiFrame> frames = new();
    private readonly float[] real = new float[links * subcarriers], imaginary = new float[links * subcarriers];
    private readonly int[] counts = new int[links];
    private long added;

    public bool IsFull => frames.Count == length;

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
        for (var link = 0; link < links; link++)
        {
            var (start, share) = (link * subcarriers, counts[link] > 0 ? -1f / counts[link] : float.NaN);
            TensorPrimitives.MultiplyAdd(real.AsSpan(start, subcarriers), share, frame.RealOf(link), resultReal.Slice(start, subcarriers));
            TensorPrimitives.MultiplyAdd(imaginary.AsSpan(start, subcarriers), share, frame.ImaginaryOf(link), resultImaginary.Slice(start, subcarriers));
        }

        return result;
    }

    [MethodImpl(Simd.Hot)]
    private void Accumulate(CsiFrame frame, int sign)
    {
        for (var link = 0; link < links; link++)
        {
            if (frame.IsLost(link))
                continue;
            counts[link] += sign;
            var sumReal = real.AsSpan(link * subcarriers, subcarriers);
            var sumImaginary = imaginary.AsSpan(link * subcarriers, subcarriers);
            TensorPrimitives.MultiplyAdd(frame.RealOf(link), sign, sumReal, sumReal);
            TensorPrimitives.MultiplyAdd(frame.ImaginaryOf(link), sign, sumImaginary, sumImaginary);
        }
    }
}
