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
    public const int MostAxes = 32;

    private const int Negligible = 1 << 20;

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
        var most = (long)Math.Min(count, Array.MaxLength);
        var first = Math.Min(most, stream.CanSeek ? stream.Length - stream.Position + 1 : 1 << 12);
        var (bytes, filled) = (new byte[CheckRoom(first, path)], 0);
        while (
            (filled += stream.ReadAtLeast(bytes.AsSpan(filled), bytes.Length - filled, throwOnEndOfStream: false)) == bytes.Length
            && filled < most
        )
            Array.Resize(ref bytes, CheckRoom(Math.Min(most, 2L * filled), path));
        return bytes.AsMemory(0, filled);
    }

    /// <summary>Gives back a number of bytes that may be held in one piece, with a quarter of the memory left for the graph.</summary>
    public static int CheckRoom(double bytes, string path)
    {
        const string Remedy = "Save it as a recording folder's csi.npy, complex64 [frame, link, subcarrier], which is streamed.";
        if (bytes >= Array.MaxLength)
            throw new InputException($"{path} holds more than 2 GB in one piece. {Remedy}");
        if (bytes < Negligible)
            return (int)bytes;
        var atHand = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        bool Fits(bool collect) => GC.GetTotalMemory(collect) + bytes <= 0.75 * atHand;
        return Fits(collect: false) || Fits(collect: true)
            ? (int)bytes
            : throw new InputException($"{path} is too large to unpack in the {atHand >> 20} MB of memory at hand. {Remedy}");
    }

    public override string ToString() => $"{(Imaginary is null ? "real" : "complex")} [{string.Join(", ", Shape)}]";
}
