using System.Buffers.Binary;

namespace Wavegraph.Io.Arrays;

/// <summary>Numbers as a file holds them.</summary>
/// <param name="Bytes">The bytes, from the first number on.</param>
/// <param name="Kind">NumPy's letter: f, i or u.</param>
/// <param name="Size">The bytes of a number.</param>
/// <param name="Stride">The bytes from one number to the next.</param>
/// <param name="IsBigEndian">The byte order.</param>
internal sealed record Numbers(ReadOnlyMemory<byte> Bytes, char Kind, int Size, int Stride, bool IsBigEndian = false)
{
    public int Count => Bytes.Length < Size ? 0 : (Bytes.Length - Size) / Stride + 1;

    public double this[int index]
    {
        get
        {
            var bytes = Bytes.Span.Slice(index * Stride, Size);
            var bits = Size switch
            {
                8 => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
                4 => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
                2 => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
                _ => bytes[0],
            };
            var spare = 64 - 8 * Size;
            bits = IsBigEndian ? BinaryPrimitives.ReverseEndianness(bits) >> spare : bits;
            return (Kind, Size) switch
            {
                ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
                ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
                ('f', _) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
                ('i', _) => (long)bits << spare >> spare,
                _ => (double)bits,
            };
        }
    }
}

/// <summary>One array of a file, in memory. An element of a cell or of an array of structs has <c>{index}</c> in its name.</summary>
internal sealed record StoredArray(string Name, int[] Shape, bool IsColumnMajor, Numbers Real, Numbers? Imaginary)
{
    /// <summary>How many elements lie between neighbours along each axis.</summary>
    public int[] Strides =>
        [
            .. Shape.Select(
                (_, axis) => (IsColumnMajor ? Shape[..axis] : Shape[(axis + 1)..]).Aggregate(1, (product, length) => product * length)
            ),
        ];

    public static double Size(IEnumerable<int> shape) => shape.Aggregate(1.0, (product, length) => product * length);

    /// <summary>Reads so many bytes, or fewer if the stream ends. Memory is taken as they arrive, not on a header's word.</summary>
    public static ReadOnlyMemory<byte> ReadUpTo(Stream stream, double count, string path)
    {
        var most = (int)Math.Min(count, Array.MaxLength);
        var (bytes, filled) = (new byte[Math.Min(most, stream.CanSeek ? stream.Length - stream.Position + 1 : 1 << 12)], 0);
        while (
            (filled += stream.ReadAtLeast(bytes.AsSpan(filled), bytes.Length - filled, throwOnEndOfStream: false)) == bytes.Length
            && filled < most
        )
            Array.Resize(ref bytes, (int)Math.Min(most, 2L * filled));
        return filled < Array.MaxLength ? bytes.AsMemory(0, filled) : throw TooLarge(path);
    }

    public static InputException TooLarge(string path) =>
        new(
            $"{path} holds more than 2 GB in one piece. Save it as a recording folder's csi.npy, complex64 [frame, link, subcarrier], which is streamed."
        );

    public override string ToString() => $"{(Imaginary is null ? "real" : "complex")} [{string.Join(", ", Shape)}]";
}
