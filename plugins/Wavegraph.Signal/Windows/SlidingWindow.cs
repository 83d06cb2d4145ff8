using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Signal.Windows;

/// <summary>Gathers what is kept of each frame into windows of a fixed length that start a fixed number of frames apart.</summary>
internal sealed class SlidingWindow<T>(int length, int hop)
{
    private readonly T[] ring = new T[length];
    private int oldest;
    private int untilNext = length;

    public bool HasFilled { get; private set; }

    public bool IsEmpty => !HasFilled && untilNext == ring.Length;

    /// <summary>The window's frames, oldest first.</summary>
    public T this[int index] => ring[oldest + index < ring.Length ? oldest + index : oldest + index - ring.Length];

    /// <summary>Takes a frame, and says whether a window ends with it.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Add(T frame)
    {
        ring[oldest] = frame;
        oldest = oldest + 1 < ring.Length ? oldest + 1 : 0;
        if (--untilNext > 0)
            return false;
        untilNext = hop;
        return HasFilled = true;
    }

    public string TooShortWarning(double rate) =>
        $"The input ended before one window of {ring.Length} frames ({ring.Length / rate:0.##} s) was full, so nothing came of it. Record for longer, or shorten the window.";
}
