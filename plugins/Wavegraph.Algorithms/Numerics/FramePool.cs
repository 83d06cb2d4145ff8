using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wavegraph.Algorithms.Numerics;

/// <summary>Frames of one shape, whose values are written over those of frames that have come back.</summary>
public class FramePool(int links, int subcarriers) : IRecycler<CsiFrame>
{
    // The last to come back is the likeliest to be in the cache still.
    private readonly Stack<CsiFrame> spent = new();

    /// <summary>A frame with a copy of these readings, whose every value must be written.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiFrame Next(
        out Span<float> real,
        out Span<float> imaginary,
        ReadOnlySpan<double> clocks = default,
        ReadOnlySpan<float> offsets = default
    )
    {
        if (!spent.TryPop(out var frame) || frame.Clocks.Length != clocks.Length || frame.CarrierOffsets.Length != offsets.Length)
        {
            return CsiFrame
                .Create(links, subcarriers, out real, out imaginary)
                .WithReadings(clocks.IsEmpty ? null : clocks.ToArray(), offsets.IsEmpty ? null : offsets.ToArray());
        }

        real = Writable(frame.Real);
        imaginary = Writable(frame.Imaginary);
        clocks.CopyTo(Writable(frame.Clocks));
        offsets.CopyTo(Writable(frame.CarrierOffsets));
        return frame;
    }

    [MethodImpl(Simd.Hot)]
    public void TakeBack(CsiFrame message) => spent.Push(message);

    [MethodImpl(Simd.Inline)]
    private static Span<T> Writable<T>(ReadOnlySpan<T> values) =>
        MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(values), values.Length);
}
