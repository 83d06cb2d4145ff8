using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Wavegraph.Numerics;

/// <summary>Eight floats at a time. Everything here also runs, more slowly, where AVX2 is missing.</summary>
public static class Simd
{
    /// <summary>The floats in a <see cref="Vector256{T}"/>.</summary>
    public const int Lanes = 8;

    /// <summary>What an array is padded to for kernels that are generic over <see cref="ILanes{T}"/>.</summary>
    public const int MostLanes = 16;

    /// <summary>
    /// For hot loops, which are then compiled once and in full, for this processor. Precompiled code stops at AVX2 and leaves out most
    /// generic kernels, and the JIT's first tier does not optimise: without the mark the graphs run 1.4 to 40 times as long.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>For a small step of a hot loop.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Whether <see cref="Sixteen"/> lanes are the faster on this processor.</summary>
    public static bool IsWide
    {
        [MethodImpl(Inline)]
        get => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;
    }

    /// <summary>The least whole number of vectors' worth that holds <paramref name="count"/> values.</summary>
    public static int Padded(int count, int lanes = Lanes) => (count + lanes - 1) / lanes * lanes;

    /// <summary>Some floats as whole vectors. What is left over is left out.</summary>
    [MethodImpl(Inline)]
    public static Span<T> Vectors<T>(Span<float> values)
        where T : unmanaged, ILanes<T> => MemoryMarshal.Cast<float, T>(values);

    /// <summary>The least of the lanes, none of which is NaN.</summary>
    [MethodImpl(Inline)]
    public static float Least<T>(T values)
        where T : unmanaged, ILanes<T>
    {
        var least = float.PositiveInfinity;
        foreach (var value in MemoryMarshal.Cast<T, float>(new Span<T>(ref values)))
            least = value < least ? value : least;
        return least;
    }

    /// <summary>Whether no value is NaN or infinite.</summary>
    [MethodImpl(Inline)]
    public static bool AreFinite(ReadOnlySpan<float> values)
    {
        // Zero times anything is a zero, unless that is not finite.
        var probe = Load(values, values.Length / Lanes * Lanes) * 0;
        foreach (var vector in Vectors(values))
            probe |= vector * 0;
        return probe == Vector256<float>.Zero;
    }

    /// <inheritdoc cref="Vectors{T}(Span{float})"/>
    [MethodImpl(Inline)]
    public static Span<Vector256<float>> Vectors(Span<float> values) => MemoryMarshal.Cast<float, Vector256<float>>(values);

    /// <inheritdoc cref="Vectors{T}(Span{float})"/>
    [MethodImpl(Inline)]
    public static ReadOnlySpan<Vector256<float>> Vectors(ReadOnlySpan<float> values) => MemoryMarshal.Cast<float, Vector256<float>>(values);

    /// <summary>The eight values from <paramref name="start"/> on, with zeros for those beyond the end.</summary>
    [MethodImpl(Inline)]
    public static Vector256<float> Load(ReadOnlySpan<float> values, int start)
    {
        var left = values.Length - start;
        if (left >= Lanes && start >= 0)
            return Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(values), (uint)start);
        if (values.Length < Lanes)
            return LoadFew(values[start..]);

        // Shuffle gives zero for an index beyond the vector.
        return Vector256.Shuffle(Vector256.Create(values[^Lanes..]), Vector256<int>.Indices + Vector256.Create(Lanes - left));
    }

    /// <summary>Writes the values times a factor to another place. For a row of a frame this beats a call to TensorPrimitives.</summary>
    [MethodImpl(Inline)]
    public static void Scale(ReadOnlySpan<float> values, float factor, Span<float> into)
    {
        if (values.Length >= Lanes)
        {
            ref var from = ref MemoryMarshal.GetReference(values);
            ref var to = ref MemoryMarshal.GetReference(into[..values.Length]);
            var last = (nuint)(values.Length - Lanes);
            for (nuint i = 0; i < last; i += Lanes)
                (Vector256.LoadUnsafe(ref from, i) * factor).StoreUnsafe(ref to, i);
            (Vector256.LoadUnsafe(ref from, last) * factor).StoreUnsafe(ref to, last);
            return;
        }

        for (var i = 0; i < values.Length; i++)
            into[i] = values[i] * factor;
    }

    /// <summary>Writes values·factor + addend. TensorPrimitives does this too, but spends a short run in unoptimised code.</summary>
    [MethodImpl(Hot)]
    public static void MultiplyAdd(ReadOnlySpan<float> values, float factor, ReadOnlySpan<float> addend, Span<float> into)
    {
        var done = IsWide ? MultiplyAdd<Sixteen>(values, factor, addend, into) : MultiplyAdd<Eight>(values, factor, addend, into);
        for (var i = done; i < into.Length; i++)
            into[i] = values[i] * factor + addend[i];
    }

    /// <summary>a·b + c.</summary>
    [MethodImpl(Inline)]
    public static Vector256<float> Fma(Vector256<float> a, Vector256<float> b, Vector256<float> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);

    /// <summary>a·b + c.</summary>
    [MethodImpl(Inline)]
    public static Vector256<float> Fma(Vector256<float> a, Vector256<float> b, float c) => Fma(a, b, Vector256.Create(c));

    /// <summary>The table's values at eight indices. An index outside the table reads its last value.</summary>
    [MethodImpl(Inline)]
    public static unsafe Vector256<float> Gather(ReadOnlySpan<float> table, Vector256<int> indices)
    {
        var at = Vector256.Min(indices.AsUInt32(), Vector256.Create((uint)table.Length - 1)).AsInt32();
        if (Avx2.IsSupported)
        {
            fixed (float* first = &table[0])
                return Avx2.GatherVector256(first, at, 4);
        }

        return Vector256.Create(
            table[at[0]],
            table[at[1]],
            table[at[2]],
            table[at[3]],
            table[at[4]],
            table[at[5]],
            table[at[6]],
            table[at[7]]
        );
    }

    /// <summary>
    /// The bits from each of eight bit offsets on, lowest first: at least 25 of them, and zeros beyond the end of the bytes.
    /// There must be four bytes or more.
    /// </summary>
    [MethodImpl(Inline)]
    public static unsafe Vector256<int> GatherBits(ReadOnlySpan<byte> bytes, Vector256<int> offsets)
    {
        _ = bytes[sizeof(int) - 1];
        var at = Vector256.Min(offsets >>> 3, Vector256.Create(bytes.Length - sizeof(int)));
        var shifts = offsets - (at << 3);
        if (Avx2.IsSupported)
        {
            fixed (byte* first = bytes)
                return Avx2.ShiftRightLogicalVariable(Avx2.GatherVector256((int*)first, at, 1), shifts.AsUInt32());
        }

        var words = Vector256<int>.Zero;
        for (var lane = 0; lane < Lanes; lane++)
            words = words.WithElement(lane, shifts[lane] < 32 ? MemoryMarshal.Read<int>(bytes[at[lane]..]) >>> shifts[lane] : 0);
        return words;
    }

    /// <summary>Cosine and sine of angles given in whole turns, to within 1e-6.</summary>
    [MethodImpl(Inline)]
    public static (T Cos, T Sin) Phasor<T>(T turns)
        where T : unmanaged, ILanes<T>
    {
        // Taylor series of the half angle, which stays within a quarter turn, then doubled.
        var half = (turns - T.Round(turns)) * MathF.PI;
        var square = half * half;
        var sin = T.Fma(square, -1f / 39916800, 1f / 362880);
        sin = half * T.Fma(square, T.Fma(square, T.Fma(square, T.Fma(square, sin, -1f / 5040), 1f / 120), -1f / 6), 1);
        var cos = T.Fma(square, T.Fma(square, 1f / 479001600, -1f / 3628800), 1f / 40320);
        cos = T.Fma(square, T.Fma(square, T.Fma(square, T.Fma(square, cos, -1f / 720), 1f / 24), -0.5f), 1);
        return ((cos - sin) * (cos + sin), (sin + sin) * cos);
    }

    /// <inheritdoc cref="Phasor{T}(T)"/>
    [MethodImpl(Inline)]
    public static (Vector256<float> Cos, Vector256<float> Sin) Phasor(Vector256<float> turns)
    {
        var (cos, sin) = Phasor(new Eight(turns));
        return (cos.Values, sin.Values);
    }

    /// <summary>The natural logarithm of positive, normal numbers, to within 1e-6 of its size.</summary>
    [MethodImpl(Inline)]
    public static T Log<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        // x = m·2^e with m around 1, and ln m = 2·atanh((m - 1)/(m + 1)).
        const int RootOfHalf = 0x3F3504F3;
        var shifted = T.AddIntegers(x, BitConverter.Int32BitsToSingle(-RootOfHalf));
        var mantissa = T.AddIntegers(shifted << 9 >>> 9, BitConverter.Int32BitsToSingle(RootOfHalf));
        var ratio = (mantissa - 1) / (mantissa + 1);
        var square = ratio * ratio;
        var series = T.Fma(square, T.Fma(square, T.Fma(square, 2f / 7, 2f / 5), 2f / 3), 2);
        return T.Fma(T.FromInteger(shifted >> 23), 0.69314718f, ratio * series);
    }

    /// <inheritdoc cref="Log{T}(T)"/>
    [MethodImpl(Inline)]
    public static Vector256<float> Log(Vector256<float> x) => Log(new Eight(x)).Values;

    /// <summary>The exponential of numbers up to 0, to within 1e-5 of its size. Below -60, and for NaN, it is 0.</summary>
    [MethodImpl(Inline)]
    public static T ExpOfNegative<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        var twos = T.Round(x * 1.44269504f);
        var rest = T.Fma(twos, -0.69314718f, x);
        var series = T.Fma(rest, T.Fma(rest, 1f / 720, 1f / 120), 1f / 24);
        series = T.Fma(rest, T.Fma(rest, T.Fma(rest, T.Fma(rest, series, 1f / 6), 0.5f), 1), 1);

        // Cutting off early keeps later products clear of denormal numbers, which are slow.
        return T.AddIntegers(series, T.ToInteger(twos) << 23) & (x > -60f);
    }

    /// <inheritdoc cref="ExpOfNegative{T}(T)"/>
    [MethodImpl(Inline)]
    public static Vector256<float> ExpOfNegative(Vector256<float> x) => ExpOfNegative(new Eight(x)).Values;

    [MethodImpl(Inline)]
    private static int MultiplyAdd<T>(ReadOnlySpan<float> values, T factor, ReadOnlySpan<float> addend, Span<float> into)
        where T : unmanaged, ILanes<T>
    {
        var sums = Vectors<T>(into);
        ReadOnlySpan<T> left = MemoryMarshal.Cast<float, T>(values)[..sums.Length],
            right = MemoryMarshal.Cast<float, T>(addend)[..sums.Length];
        for (var i = 0; i < sums.Length; i++)
            sums[i] = T.Fma(left[i], factor, right[i]);
        return sums.Length * T.Count;
    }

    // A call here, although hardly ever made, would keep every caller's vectors out of the registers.
    [MethodImpl(Inline)]
    private static Vector256<float> LoadFew(ReadOnlySpan<float> values)
    {
        var loaded = Vector256<float>.Zero;
        for (var i = 0; i < values.Length; i++)
            loaded = Vector256.ConditionalSelect(
                Vector256.Equals(Vector256<int>.Indices, Vector256.Create(i)).AsSingle(),
                Vector256.Create(values[i]),
                loaded
            );
        return loaded;
    }
}
