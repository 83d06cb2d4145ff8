using System.IO.Compression;
using System.Text;

namespace Wavegraph.Io.Arrays;

/// <summary>The numeric arrays of a MATLAB file, versions 5 to 7, with those inside cells and structs.</summary>
internal sealed class MatFile(string path, bool isBigEndian)
{
    public const int HeaderBytes = 128,
        Matrix = 14,
        ComplexFlag = 0x800;

    private const int Compressed = 15,
        Cell = 1,
        Struct = 2,
        FirstNumeric = 6,
        LastNumeric = 15,
        Deepest = 32;

    private readonly List<StoredArray> arrays = [];

    public static bool StartsAt(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderBytes
        && head.StartsWith("MATLAB"u8)
        && head[126..HeaderBytes] is [(byte)'I', (byte)'M'] or [(byte)'M', (byte)'I'];

    public static List<StoredArray> Read(Stream stream, string path)
    {
        var bytes = StoredArray.ReadUpTo(stream, double.PositiveInfinity, path);
        var file = new MatFile(path, isBigEndian: bytes.Span[126] == 'M');
        for (var rest = bytes[HeaderBytes..]; !rest.IsEmpty;)
        {
            var (type, data) = file.Take(ref rest);
            if (type == Compressed)
            {
                using var zlib = new ZLibStream(new MemoryStream(data.ToArray()), CompressionMode.Decompress);
                var element = StoredArray.ReadUpTo(zlib, double.PositiveInfinity, path);
                (type, data) = file.Take(ref element);
            }

            if (type == Matrix)
                file.ReadMatrix(data, null, 0);
        }

        return file.arrays;
    }

    private void ReadMatrix(ReadOnlyMemory<byte> rest, string? name, int depth)
    {
        if (rest.IsEmpty)
            return;
        var flags = TakeNumbers(ref rest) is { Count: > 0 } words ? (int)words[0] : throw Damaged();
        if ((flags & 255) is not (Cell or Struct or (>= FirstNumeric and <= LastNumeric)))
            return;
        var lengths = TakeNumbers(ref rest);
        int[] shape =
            lengths.Count <= StoredArray.MostAxes && depth < Deepest
                ? [.. Enumerable.Range(0, lengths.Count).Select(axis => (int)lengths[axis])]
                : throw Damaged();
        var (own, size) = (Text(Take(ref rest).Data.Span), shape.All(length => length >= 0) ? StoredArray.Size(shape) : throw Damaged());
        name ??= own;
        if ((flags & 255) >= FirstNumeric)
        {
            // Either part may be stored in a narrower type than the array's class.
            var (real, imaginary) = (TakeNumbers(ref rest), (flags & ComplexFlag) != 0 ? TakeNumbers(ref rest) : null);
            arrays.Add(real.Count == size && (imaginary ?? real).Count == size ? new(name, shape, true, real, imaginary) : throw Damaged());
            return;
        }

        var isCell = (flags & 255) == Cell;
        string[] fields = isCell ? [""] : TakeFields(ref rest);
        for (var index = 0; index < size && fields.Length > 0; index++)
        {
            foreach (var field in fields)
                ReadMatrix(Take(ref rest).Data, isCell || size > 1 ? $"{name}{{{index}}}{field}" : name + field, depth + 1);
        }
    }

    private string[] TakeFields(ref ReadOnlyMemory<byte> rest)
    {
        var width = TakeNumbers(ref rest) is { Count: 1 } stated ? (int)stated[0] : throw Damaged();
        return [.. Take(ref rest).Data.ToArray().Chunk(Math.Max(width, 1)).Select(field => "." + Text(field))];
    }

    private Numbers TakeNumbers(ref ReadOnlyMemory<byte> rest)
    {
        var (type, data) = Take(ref rest);
        var (kind, size) = type switch
        {
            >= 1 and <= 6 => (type % 2 == 1 ? 'i' : 'u', 1 << ((type - 1) / 2)),
            7 or 9 => ('f', type == 7 ? 4 : 8),
            12 or 13 => (type == 12 ? 'i' : 'u', 8),
            _ => throw Damaged(),
        };
        return new(data, kind, size, size, isBigEndian);
    }

    /// <summary>An element of up to four bytes may share its first word between type and size.</summary>
    private (int Type, ReadOnlyMemory<byte> Data) Take(ref ReadOnlyMemory<byte> rest)
    {
        var words = rest.Length >= 8 ? new Numbers(rest, 'u', 4, 4, isBigEndian) : throw Damaged();
        var tag = (uint)words[0];
        var (start, size) = tag >> 16 != 0 ? (4, tag >> 16) : (8, (long)words[1]);
        var (type, data) = ((int)(tag & 0xFFFF), start + size <= rest.Length ? rest.Slice(start, (int)size) : throw Damaged());
        rest = rest[(int)Math.Min(rest.Length, type == Compressed ? start + size : (start + size + 7) & ~7)..];
        return (type, data);
    }

    private static string Text(ReadOnlySpan<byte> bytes) => Encoding.UTF8.GetString(bytes).Split('\0')[0];

    private InputException Damaged() => new($"{path} is a MAT file that is cut short or damaged. Save or copy it again.");
}
