using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>Frames of one shape, whose values are written over those of frames that have come back.</summary>
public class FramePool(int links, int subcarriers) : IRecycler<CsiFrame>
{
    // The last to come back is the likeliest to be in the cache still.
    private readonly Stack<CsiFrame> spent = new();

    /// <summary>A frame whose every value must be written.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiFrame Next(out Span<float> real, out Span<float> imaginary)
    {
        if (!spent.TryPop(out var frame))
            return CsiFrame.Create(links, subcarriers, out real, out imaginary);
        real = MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(frame.Real), frame.Real.Length);
        imaginary = MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(frame.Imaginary), frame.Imaginary.Length);
        return frame;
    }

    [MethodImpl(Simd.Hot)]
    public void TakeBack(CsiFrame message) => spent.Push(message);
}
