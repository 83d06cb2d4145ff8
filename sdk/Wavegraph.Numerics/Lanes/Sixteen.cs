using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wavegraph.Numerics;

/// <summary>The lanes of AVX-512. Use them only where <see cref="Simd.IsWide"/>.</summary>
[method: MethodImpl(Simd.Inline)]
public readonly struct Sixteen(Vector512<float> values) : ILanes<Sixteen>
{
    /// <inheritdoc/>
    public static int Count => 16;

    /// <summary>The floats.</summary>
    public Vector512<float> Values { get; } = values;

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static implicit operator Sixteen(float value) => new(Vector512.Create(value));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator +(Sixteen left, Sixteen right) => new(left.Values + right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator -(Sixteen left, Sixteen right) => new(left.Values - right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator *(Sixteen left, Sixteen right) => new(left.Values * right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator /(Sixteen left, Sixteen right) => new(left.Values / right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator &(Sixteen left, Sixteen right) => new(left.Values & right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator |(Sixteen left, Sixteen right) => new(left.Values | right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator ^(Sixteen left, Sixteen right) => new(left.Values ^ right.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator -(Sixteen value) => new(-value.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator <<(Sixteen value, int bits) => new((value.Values.AsInt32() << bits).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator >>(Sixteen value, int bits) => new((value.Values.AsInt32() >> bits).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator >>>(Sixteen value, int bits) => new((value.Values.AsInt32() >>> bits).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator <(Sixteen left, Sixteen right) => new(Vector512.LessThan(left.Values, right.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen operator >(Sixteen left, Sixteen right) => new(Vector512.GreaterThan(left.Values, right.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen Fma(Sixteen a, Sixteen b, Sixteen c) => new(Vector512.MultiplyAddEstimate(a.Values, b.Values, c.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static void AddProduct(ref Sixteen sum, Sixteen a, Sixteen b) =>
        Unsafe.As<Sixteen, Vector512<float>>(ref sum) = Vector512.MultiplyAddEstimate(
            a.Values,
            b.Values,
            Unsafe.As<Sixteen, Vector512<float>>(ref sum)
        );

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen Min(Sixteen left, Sixteen right) => new(Vector512.MinNative(left.Values, right.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen Max(Sixteen left, Sixteen right) => new(Vector512.MaxNative(left.Values, right.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen Abs(Sixteen value) => new(Vector512.Abs(value.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen Sqrt(Sixteen value) => new(Vector512.Sqrt(value.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen Floor(Sixteen value) => new(Vector512.Floor(value.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen Round(Sixteen value) => new(Vector512.Round(value.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen Choose(Sixteen comparison, Sixteen whereTrue, Sixteen whereFalse) =>
        new(Vector512.ConditionalSelect(comparison.Values, whereTrue.Values, whereFalse.Values));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static float Sum(Sixteen value) => Vector512.Sum(value.Values);

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen ToInteger(Sixteen value) => new(Vector512.ConvertToInt32Native(value.Values).AsSingle());

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen FromInteger(Sixteen bits) => new(Vector512.ConvertToSingle(bits.Values.AsInt32()));

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static Sixteen AddIntegers(Sixteen left, Sixteen right) => new((left.Values.AsInt32() + right.Values.AsInt32()).AsSingle());

    /// <inheritdoc/>
    // One permutation reads 32 values, and eight of them take a fraction of a gather's time.
    [MethodImpl(Simd.Inline)]
    public static unsafe Sixteen Lookup(float* table, uint* places, int first, int length)
    {
        if (length > 256 || length % 32 != 0)
            return new(Vector512.Create(Eight.LoadOnes(table, places).Values, Eight.LoadOnes(table, places + Eight.Count).Values));
        var at = Vector512.Load(places).AsInt32() - Vector512.Create(first);
        table += first;
        var found = Avx512F.PermuteVar16x32x2(Vector512.Load(table), at, Vector512.Load(table + 16));
        for (nint start = 32; start < length; start += 32)
        {
            at -= Vector512.Create(32);
            var later = Avx512F.PermuteVar16x32x2(Vector512.Load(table + start), at, Vector512.Load(table + start + 16));
            found = Vector512.ConditionalSelect(Vector512.LessThan(at, Vector512<int>.Zero), found.AsInt32(), later.AsInt32()).AsSingle();
        }

        return new(found);
    }

    /// <inheritdoc/>
    [MethodImpl(Simd.Inline)]
    public static unsafe (Sixteen, Sixteen, Sixteen, Sixteen) LoadFours(float* table, uint* places)
    {
        var (a, b, c, d) = (LoadFour(table, places), LoadFour(table, places + 1), LoadFour(table, places + 2), LoadFour(table, places + 3));
        var (abLow, cdLow, abHigh, cdHigh) = (
            Avx512F.UnpackLow(a, b),
            Avx512F.UnpackLow(c, d),
            Avx512F.UnpackHigh(a, b),
            Avx512F.UnpackHigh(c, d)
        );
        return (
            new(Avx512F.Shuffle(abLow, cdLow, 0x44)),
            new(Avx512F.Shuffle(abLow, cdLow, 0xEE)),
            new(Avx512F.Shuffle(abHigh, cdHigh, 0x44)),
            new(Avx512F.Shuffle(abHigh, cdHigh, 0xEE))
        );
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe Vector512<float> LoadFour(float* table, uint* at)
    {
        var half = Vector256.Create(Vector128.Load(table + at[0]), Vector128.Load(table + at[4])).ToVector512Unsafe();
        return Avx512F.InsertVector128(Avx512F.InsertVector128(half, Vector128.Load(table + at[8]), 2), Vector128.Load(table + at[12]), 3);
    }
}
