using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Wavegraph.Arrays.Storage;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Reading;

/// <summary>The numeric arrays of a MATLAB file, versions 5 to 7, with those inside cells and structs.</summary>
internal sealed class MatFile(Bytes bytes, string path, bool isBigEndian)
{
    public const int HeaderBytes = 128,
        Matrix = 14,
        ComplexFlag = 0x800;

    private const int Compressed = 15,
        Cell = 1,
        Struct = 2,
        FirstNumeric = 6,
        LastNumeric = 15,
        Deepest = 32,
        LongestNames = 1 << 20;

    public static bool StartsAt(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderBytes
        && head.StartsWith("MATLAB"u8)
        && head[126..HeaderBytes] is [(byte)'I', (byte)'M'] or [(byte)'M', (byte)'I'];

    /// <summary>The arrays, which are found anew each time that they are gone through.</summary>
    public static IEnumerable<StoredArray> List(Bytes bytes, string path, bool isBigEndian, Spool spool)
    {
        var (file, variables) = (new MatFile(bytes, path, isBigEndian), new List<(MatFile File, Element Element)>());
        for (var rest = new Element(0, HeaderBytes, bytes.Length); rest.Size > 0;)
        {
            var element = file.Take(ref rest);
            if (element.Type != Compressed)
            {
                variables.Add((file, element));
                continue;
            }

            var content = new PackedBytes(
                () => new ZLibStream(new Stretch(bytes, element.Start, element.Size), CompressionMode.Decompress),
                element.Size * PackedBytes.BestDeflateRatio,
                spool
            );
            var (inner, all) = (new MatFile(content, path, isBigEndian), new Element(0, 0, content.MostLength));
            variables.Add((inner, inner.Take(ref all)));
        }

        return variables
            .Where(variable => variable.Element.Type == Matrix)
            .SelectMany(variable => variable.File.Walk(variable.Element, null, 0));
    }

    private IEnumerable<StoredArray> Walk(Element rest, string? name, int depth)
    {
        if (rest.Size == 0)
            yield break;
        var flags = TakeIntegers(ref rest) is [var word, ..] ? word : throw Damaged();
        if ((flags & 255) is not (Cell or Struct or (>= FirstNumeric and <= LastNumeric)))
            yield break;
        var shape = TakeIntegers(ref rest);
        var size = depth < Deepest && Array.TrueForAll(shape, length => length >= 0) ? StoredArray.Size(shape) : throw Damaged();
        var own = Take(ref rest);
        name ??= Text(Read(own));
        if ((flags & 255) >= FirstNumeric)
        {
            yield return ArrayOf(rest, name, shape, isComplex: (flags & ComplexFlag) != 0);
            yield break;
        }

        var isCell = (flags & 255) == Cell;
        string[] fields = isCell ? [""] : TakeFields(ref rest);
        for (var index = 0; index < size && fields.Length > 0; index++)
        {
            foreach (var field in fields)
            {
                foreach (var array in Walk(Take(ref rest), isCell || size > 1 ? $"{name}{{{index}}}{field}" : name + field, depth + 1))
                    yield return array;
            }
        }
    }

    // Either part may be stored in a narrower type than the array's class. The imaginary one's tag lies behind all the real parts.
    private StoredArray ArrayOf(Element rest, string name, int[] shape, bool isComplex)
    {
        Numbers Part(Element element) =>
            NumbersOf(element) is var numbers && element.Size / numbers.Size == StoredArray.Size(shape) ? numbers : throw Damaged();
        var (stated, real) = (rest.Size, Part(Take(ref rest)));
        return new(path, name, shape, IsColumnMajor: true, isComplex, stated, () =>
        {
            var behind = rest;
            return (bytes, real, isComplex ? Part(Take(ref behind)) : null);
        });
    }

    private string[] TakeFields(ref Element rest)
    {
        var width = TakeIntegers(ref rest) is [var stated] ? stated : throw Damaged();
        return [.. Read(Take(ref rest)).Chunk(Math.Max(width, 1)).Select(field => "." + Text(field))];
    }

    private int[] TakeIntegers(ref Element rest)
    {
        var element = Take(ref rest);
        var (numbers, data) = (NumbersOf(element), Read(element));
        var values = data.Length / numbers.Size <= NpyHeader.MostAxes ? new int[data.Length / numbers.Size] : throw Damaged();
        for (var index = 0; index < values.Length; index++)
            values[index] = (int)numbers.At(data, index);
        return values;
    }

    private Numbers NumbersOf(Element element)
    {
        var (kind, size) = element.Type switch
        {
            >= 1 and <= 6 => (element.Type % 2 == 1 ? 'i' : 'u', 1 << ((element.Type - 1) / 2)),
            7 or 9 => ('f', element.Type == 7 ? 4 : 8),
            12 or 13 => (element.Type == 12 ? 'i' : 'u', 8),
            _ => throw Damaged(),
        };
        return new(kind, size, size, isBigEndian, Start: element.Start);
    }

    /// <summary>An element of up to four bytes may share its first word between type and size.</summary>
    private Element Take(ref Element rest)
    {
        var tag = rest.Size >= 8 ? Word(rest.Start) : throw Damaged();
        var (head, size) = tag >> 16 != 0 ? (4, tag >> 16) : (8, (long)Word(rest.Start + 4));
        var element =
            head + size <= rest.Size ? new Element((int)(tag & 0xFFFF), rest.Start + head, rest.Start + head + size) : throw Damaged();
        rest = rest with { Start = Math.Min(rest.End, rest.Start + (element.Type == Compressed ? head + size : (head + size + 7) & ~7)) };
        return element;
    }

    private uint Word(long at)
    {
        Span<byte> word = stackalloc byte[4];
        bytes.Fill(at, word);
        return isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(word) : BinaryPrimitives.ReadUInt32LittleEndian(word);
    }

    private byte[] Read(Element element)
    {
        var data = element.Size <= LongestNames ? new byte[element.Size] : throw Damaged();
        bytes.Fill(element.Start, data);
        return data;
    }

    private static string Text(ReadOnlySpan<byte> bytes) => Encoding.UTF8.GetString(bytes).Split('\0')[0];

    private InputException Damaged() => new($"{path} is a MAT file that is cut short or damaged. Save or copy it again.");

    private readonly record struct Element(int Type, long Start, long End)
    {
        public long Size => End - Start;
    }
}
