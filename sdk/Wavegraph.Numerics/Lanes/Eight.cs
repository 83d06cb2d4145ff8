using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wavegraph.Numerics;

/// <summary>The lanes of AVX2, which also run, more slowly, without it.</summary>
[method: MethodImpl(Simd.Inline)]
public readonly struct Eight(Vector256<float> values) : ILanes<Eight>
{
    /// <inheritdoc/>
    public static int Count => 8;

    /// <summary>The floats.</summary>
    public Vector256<float> Values { get; } = values;

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static implicit operator Eight(float value) => new(Vector256.Create(value));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator +(Eight left, Eight right) => new(left.Values + right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator -(Eight left, Eight right) => new(left.Values - right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator *(Eight left, Eight right) => new(left.Values * right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator /(Eight left, Eight right) => new(left.Values / right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator &(Eight left, Eight right) => new(left.Values & right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator |(Eight left, Eight right) => new(left.Values | right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator ^(Eight left, Eight right) => new(left.Values ^ right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator -(Eight value) => new(-value.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator <<(Eight value, int bits) => new((value.Values.AsInt32() << bits).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator >>(Eight value, int bits) => new((value.Values.AsInt32() >> bits).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator >>>(Eight value, int bits) => new((value.Values.AsInt32() >>> bits).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator <(Eight left, Eight right) => new(Vector256.LessThan(left.Values, right.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight operator >(Eight left, Eight right) => new(Vector256.GreaterThan(left.Values, right.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight Fma(Eight a, Eight b, Eight c) => new(Vector256.MultiplyAddEstimate(a.Values, b.Values, c.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static void AddProduct(ref Eight sum, Eight a, Eight b) =>
        Unsafe.As<Eight, Vector256<float>>(ref sum) = Vector256.MultiplyAddEstimate(
            a.Values,
            b.Values,
            Unsafe.As<Eight, Vector256<float>>(ref sum)
        );

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight Min(Eight left, Eight right) => new(Vector256.MinNative(left.Values, right.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight Max(Eight left, Eight right) => new(Vector256.MaxNative(left.Values, right.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight Abs(Eight value) => new(Vector256.Abs(value.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight Sqrt(Eight value) => new(Vector256.Sqrt(value.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight Floor(Eight value) => new(Vector256.Floor(value.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight Round(Eight value) => new(Vector256.Round(value.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight Choose(Eight comparison, Eight whereTrue, Eight whereFalse) =>
        new(Vector256.ConditionalSelect(comparison.Values, whereTrue.Values, whereFalse.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static float Sum(Eight value) => Vector256.Sum(value.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight ToInteger(Eight value) => new(Vector256.ConvertToInt32Native(value.Values).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight FromInteger(Eight bits) => new(Vector256.ConvertToSingle(bits.Values.AsInt32()));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Eight AddIntegers(Eight left, Eight right) => new((left.Values.AsInt32() + right.Values.AsInt32()).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static unsafe Eight Lookup(float* table, uint* places, int first, int length) => LoadOnes(table, places);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static unsafe (Eight, Eight, Eight, Eight) LoadFours(float* table, uint* places)
    {
        if (!Avx.IsSupported)
            return (LoadOnes(table, places), LoadOnes(table + 1, places), LoadOnes(table + 2, places), LoadOnes(table + 3, places));
        var (a, b, c, d) = (LoadTwo(table, places), LoadTwo(table, places + 1), LoadTwo(table, places + 2), LoadTwo(table, places + 3));
        var (abLow, cdLow, abHigh, cdHigh) = (Avx.UnpackLow(a, b), Avx.UnpackLow(c, d), Avx.UnpackHigh(a, b), Avx.UnpackHigh(c, d));
        return (
            new(Avx.Shuffle(abLow, cdLow, 0x44)),
            new(Avx.Shuffle(abLow, cdLow, 0xEE)),
            new(Avx.Shuffle(abHigh, cdHigh, 0x44)),
            new(Avx.Shuffle(abHigh, cdHigh, 0xEE))
        );
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe Vector256<float> LoadTwo(float* table, uint* at) =>
        Vector256.Create(Vector128.Load(table + at[0]), Vector128.Load(table + at[4]));

    // Plain loads take a fraction of the time of AVX2's gather, on AMD's cores and on Intel's with the Downfall fix.
    [MethodImpl(Simd.Inline)]
    internal static unsafe Eight LoadOnes(float* table, uint* at) =>
        new(
            Vector256.Create(table[at[0]], table[at[1]], table[at[2]], table[at[3]], table[at[4]], table[at[5]], table[at[6]], table[at[7]])
        );
}
