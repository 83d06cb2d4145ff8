using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Wavegraph.Formats;
using Wavegraph.Numerics;

namespace Wavegraph.Arrays.Reading;

/// <summary>Reads a .npy file's elements in order, in level memory.</summary>
internal sealed class NpyReader : IDisposable
{
    private const int Piece = 64 << 10;

    private readonly Stream stream;
    private readonly ByteWindow window;
    private readonly int elementBytes;

    private NpyReader(Stream stream, string path)
    {
        (this.stream, Path, Header, window) = (stream, path, NpyHeader.Read(stream, path), new(stream, 2 * Piece));
        elementBytes = Header.ElementBytes;
        var rowBytes = Header.Shape.Skip(1).Aggregate((double)elementBytes, (bytes, length) => bytes * length);
        Rows = Header.Shape is [var rows, ..] && rowBytes > 0 ? (long)Math.Min(rows, (stream.Length - stream.Position) / rowBytes) : 0;
    }

    public string Path { get; }

    public NpyHeader Header { get; }

    /// <summary>How much of the first axis the file really holds.</summary>
    public long Rows { get; }

    public static NpyReader Open(string path, NodeContext context) => new(context.OpenFile(path), path);

    [MethodImpl(Simd.Hot)]
    public void Read<T>(Span<T> values)
        where T : struct, INumberBase<T>
    {
        var kind = Header.ElementType[0];
        if (
            kind == 'f'
            && values.Length <= Piece / elementBytes
            && (elementBytes == 8 ? TryCopy<double, T>(values) : elementBytes == 4 && TryCopy<float, T>(values))
        )
            return;
        foreach (ref var value in values)
        {
            var bytes = Take(1);
            value = (kind, elementBytes) switch
            {
                ('f', 8) => T.CreateTruncating(MemoryMarshal.Read<double>(bytes)),
                ('f', 4) => T.CreateTruncating(MemoryMarshal.Read<float>(bytes)),
                (_, 8) => T.CreateTruncating(MemoryMarshal.Read<long>(bytes)),
                (_, 4) => T.CreateTruncating(MemoryMarshal.Read<int>(bytes)),
                _ => T.CreateTruncating(bytes[0]),
            };
        }
    }

    /// <summary>Reads complex values, and says whether they are all finite.</summary>
    [MethodImpl(Simd.Hot)]
    public bool ReadComplex(Span<float> real, Span<float> imaginary)
    {
        var areFinite = true;
        for (int done = 0, count; done < real.Length; done += count)
        {
            count = Math.Min(real.Length - done, Piece / elementBytes);
            Span<float> x = real.Slice(done, count),
                y = imaginary.Slice(done, count);
            areFinite &=
                elementBytes == 8
                    ? Split(MemoryMarshal.Cast<byte, float>(Take(count)), x, y)
                    : Split(MemoryMarshal.Cast<byte, double>(Take(count)), x, y);
        }

        return areFinite;
    }

    public void Dispose() => stream.Dispose();

    [MethodImpl(Simd.Inline)]
    private static bool Split(ReadOnlySpan<float> pairs, Span<float> real, Span<float> imaginary)
    {
        var reals = Simd.Vectors(real);
        var imaginaries = Simd.Vectors(imaginary)[..reals.Length];
        var wide = Simd.Vectors(pairs);
        var probe = Vector256<float>.Zero;
        for (var i = 0; i < reals.Length; i++)
        {
            var (low, high) = (wide[2 * i], wide[2 * i + 1]);
            (reals[i], imaginaries[i]) = Unzip(low, high);
            probe |= (low * 0) | (high * 0);
        }

        var done = reals.Length * Simd.Lanes;
        return Split<float>(pairs[(2 * done)..], real[done..], imaginary[done..]) & probe == Vector256<float>.Zero;
    }

    [MethodImpl(Simd.Inline)]
    private static bool Split<T>(ReadOnlySpan<T> pairs, Span<float> real, Span<float> imaginary)
        where T : INumberBase<T>
    {
        var areFinite = true;
        for (var i = 0; i < real.Length; i++)
        {
            (real[i], imaginary[i]) = (float.CreateTruncating(pairs[2 * i]), float.CreateTruncating(pairs[2 * i + 1]));
            areFinite &= float.IsFinite(real[i]) & float.IsFinite(imaginary[i]);
        }

        return areFinite;
    }

    // Narrowing takes more than twice the shuffles.
    [MethodImpl(Simd.Inline)]
    private static (Vector256<float> Even, Vector256<float> Odd) Unzip(Vector256<float> low, Vector256<float> high)
    {
        if (!Avx.IsSupported)
        {
            var (first, second) = (low.AsUInt64(), high.AsUInt64());
            return (Vector256.Narrow(first, second).AsSingle(), Vector256.Narrow(first >>> 32, second >>> 32).AsSingle());
        }

        var (lower, upper) = (Avx.Permute2x128(low, high, 0x20), Avx.Permute2x128(low, high, 0x31));
        return (Avx.Shuffle(lower, upper, 0x88), Avx.Shuffle(lower, upper, 0xDD));
    }

    [MethodImpl(Simd.Inline)]
    private bool TryCopy<TStored, T>(Span<T> values)
        where TStored : struct
        where T : struct
    {
        if (typeof(T) == typeof(TStored))
            MemoryMarshal.Cast<byte, T>(Take(values.Length)).CopyTo(values);
        return typeof(T) == typeof(TStored);
    }

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<byte> Take(int elements)
    {
        var count = elements * elementBytes;
        var bytes = window.Peek(count);
        if (bytes.Length < count)
            throw new InputException($"{Path} became shorter while it was read. Run again when nothing writes to it.");
        window.Skip(count);
        return bytes[..count];
    }
}
