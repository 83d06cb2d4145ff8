using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wavegraph.Numerics;

/// <summary>Scratch that starts on a cache line and stays there. From a plain array, every load of sixteen floats would touch two lines.</summary>
public readonly struct AlignedFloats
{
    private const int Line = 64;

    private readonly float[] padded;
    private readonly int start;

    /// <summary>So many zeros.</summary>
    public AlignedFloats(int length)
    {
        padded = GC.AllocateArray<float>(checked(length + Line / sizeof(float)), pinned: true);
        (start, Length) = ((int)(-Marshal.UnsafeAddrOfPinnedArrayElement(padded, 0) & (Line - 1)) / sizeof(float), length);
    }

    /// <summary>The number of values.</summary>
    public int Length { get; }

    /// <summary>The values.</summary>
    public Span<float> Span
    {
        [MethodImpl(Simd.Inline)]
        get => padded.AsSpan(start, Length);
    }

    /// <summary>The first value's place, which holds for as long as this is kept.</summary>
    public unsafe float* Address
    {
        [MethodImpl(Simd.Inline)]
        get => (float*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(padded)) + start;
    }

    /// <summary>The values as whole vectors.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<T> Vectors<T>()
        where T : unmanaged, ILanes<T> => Simd.Vectors<T>(Span);
}
