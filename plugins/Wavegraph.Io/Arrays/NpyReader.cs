using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;
using Wavegraph.Io.Captures;

namespace Wavegraph.Io.Arrays;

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

    [MethodImpl(Simd.Inline)]
    public T[] Read<T>(int count)
        where T : struct, INumberBase<T>
    {
        var values = new T[count];
        Read(values.AsSpan());
        return values;
    }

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

    [MethodImpl(Simd.Hot)]
    public void ReadComplex(Span<float> real, Span<float> imaginary)
    {
        for (int done = 0, count; done < real.Length; done += count)
        {
            count = Math.Min(real.Length - done, Piece / elementBytes);
            if (elementBytes == 8)
            {
                Split(MemoryMarshal.Cast<byte, float>(Take(count)), real.Slice(done, count), imaginary.Slice(done, count));
                continue;
            }

            var pairs = MemoryMarshal.Cast<byte, double>(Take(count));
            for (var i = 0; i < count; i++)
                (real[done + i], imaginary[done + i]) = ((float)pairs[2 * i], (float)pairs[2 * i + 1]);
        }
    }

    public void Dispose() => stream.Dispose();

    [MethodImpl(Simd.Inline)]
    private static void Split(ReadOnlySpan<float> pairs, Span<float> real, Span<float> imaginary)
    {
        var wide = MemoryMarshal.Cast<float, Vector256<ulong>>(pairs);
        Span<Vector256<float>> reals = Simd.Vectors(real),
            imaginaries = Simd.Vectors(imaginary);
        for (var i = 0; i < reals.Length; i++)
        {
            var (low, high) = (wide[2 * i], wide[2 * i + 1]);
            (reals[i], imaginaries[i]) = (Vector256.Narrow(low, high).AsSingle(), Vector256.Narrow(low >>> 32, high >>> 32).AsSingle());
        }

        for (var i = reals.Length * Simd.Lanes; i < real.Length; i++)
            (real[i], imaginary[i]) = (pairs[2 * i], pairs[2 * i + 1]);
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
