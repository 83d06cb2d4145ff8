using System.Numerics;

namespace Wavegraph.Numerics;

/// <summary>
/// Floats side by side. A kernel that is generic over this is written once, and runs on <see cref="Sixteen"/> where
/// <see cref="Simd.IsWide"/> and on <see cref="Eight"/> elsewhere. The framework's own such interface is internal, and its
/// Vector&lt;T&gt; stays at eight. Shifts and logic act on the bits, and a comparison gives all ones or zeros.
/// </summary>
public interface ILanes<T>
    : IAdditionOperators<T, T, T>,
        ISubtractionOperators<T, T, T>,
        IMultiplyOperators<T, T, T>,
        IDivisionOperators<T, T, T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The floats in a vector.</summary>
    static abstract int Count { get; }

    /// <summary>A value in every lane.</summary>
    static abstract implicit operator T(float value);

    /// <summary>Each lane's negative.</summary>
    static abstract T operator -(T value);

    /// <summary>The bits that both have.</summary>
    static abstract T operator &(T left, T right);

    /// <summary>The bits that either has.</summary>
    static abstract T operator |(T left, T right);

    /// <summary>The bits that just one has.</summary>
    static abstract T operator ^(T left, T right);

    /// <summary>Each lane's bits, moved up.</summary>
    static abstract T operator <<(T value, int bits);

    /// <summary>Each lane's bits, moved down with their sign.</summary>
    static abstract T operator >>(T value, int bits);

    /// <summary>Each lane's bits, moved down with zeros.</summary>
    static abstract T operator >>>(T value, int bits);

    /// <summary>All ones where the left is less.</summary>
    static abstract T operator <(T left, T right);

    /// <summary>All ones where the left is greater.</summary>
    static abstract T operator >(T left, T right);

    /// <summary>a·b + c.</summary>
    static abstract T Fma(T a, T b, T c);

    /// <summary>sum += a·b. Around <see cref="Fma"/>, the compiler would copy a running sum from register to register.</summary>
    static abstract void AddProduct(ref T sum, T a, T b);

    /// <summary>Which of the two it gives beside NaN depends on the processor, as for <see cref="Max"/>.</summary>
    static abstract T Min(T left, T right);

    /// <summary>The greater in each lane.</summary>
    static abstract T Max(T left, T right);

    /// <summary>Each lane's magnitude.</summary>
    static abstract T Abs(T value);

    /// <summary>Each lane's square root.</summary>
    static abstract T Sqrt(T value);

    /// <summary>Each lane, rounded down.</summary>
    static abstract T Floor(T value);

    /// <summary>Each lane, rounded to the nearest whole number.</summary>
    static abstract T Round(T value);

    /// <summary>One of two values in each lane, by a comparison's result.</summary>
    static abstract T Choose(T comparison, T whereTrue, T whereFalse);

    /// <summary>The sum of the lanes.</summary>
    static abstract float Sum(T value);

    /// <summary>The whole part, as the bits of an integer.</summary>
    static abstract T ToInteger(T value);

    /// <summary>The floats that equal the integers in these bits.</summary>
    static abstract T FromInteger(T bits);

    /// <summary>Adds the lanes' bits as integers.</summary>
    static abstract T AddIntegers(T left, T right);

    /// <summary>The table's values at <see cref="Count"/> places, which all lie in the given run of it. Nothing is checked.</summary>
    static abstract unsafe T Lookup(float* table, uint* places, int first, int length);

    /// <summary>The four values from each of <see cref="Count"/> places on, as four vectors. Nothing is checked.</summary>
    static abstract unsafe (T, T, T, T) LoadFours(float* table, uint* places);
}
