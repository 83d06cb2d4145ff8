using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace Wavegraph.Formats;

/// <summary>The header of a NumPy .npy file, versions 1 to 3.</summary>
/// <param name="ElementType">NumPy's code without its byte order, such as <c>c8</c>.</param>
/// <param name="Shape">The length of each axis.</param>
public sealed partial record NpyHeader(string ElementType, IReadOnlyList<int> Shape)
{
    /// <summary>NumPy's own limit.</summary>
    public const int MostAxes = 32;

    private const int LongestHeader = 1 << 16;

    /// <summary>What every such file starts with.</summary>
    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Whether the elements are complex.</summary>
    public bool IsComplex => ElementType[0] == 'c';

    /// <summary>The size of one element.</summary>
    public int ElementBytes => int.Parse(ElementType[1..]);

    /// <summary>Whether the highest byte comes first.</summary>
    public bool IsBigEndian { get; init; }

    /// <summary>Whether the first axis runs fastest.</summary>
    public bool IsColumnMajor { get; init; }

    /// <summary>Whether the elements can be streamed as they lie.</summary>
    public bool IsPlain => !IsBigEndian && !IsColumnMajor && ElementType is "u1" or "i4" or "i8" or "f4" or "f8" or "c8" or "c16";

    /// <summary>Reads the header of a plain array and leaves the stream at the first element.</summary>
    public static NpyHeader Read(Stream stream, string path) =>
        ReadAny(stream, path) is { IsPlain: true } header
            ? header
            : throw new InputException(
                $"{path} is not a little-endian array of numbers in C order. Save numpy.ascontiguousarray(a, 'complex64'), or 'float64' for real numbers."
            );

    /// <summary>Reads any header, and gives null for an array that does not hold numbers.</summary>
    public static NpyHeader? ReadAny(Stream stream, string path)
    {
        InputException Foreign() => new($"{path} is not a whole NumPy array file. Save it again with numpy.save.");
        byte[] Take(int count)
        {
            var bytes = new byte[count];
            return stream.ReadAtLeast(bytes, count, throwOnEndOfStream: false) == count ? bytes : throw Foreign();
        }

        var start = Take(Magic.Length + 2);
        if (!start.AsSpan().StartsWith(Magic))
            throw Foreign();
        var length =
            start[Magic.Length] == 1 ? BinaryPrimitives.ReadUInt16LittleEndian(Take(2)) : BinaryPrimitives.ReadUInt32LittleEndian(Take(4));
        var text = length <= LongestHeader ? Encoding.UTF8.GetString(Take((int)length)) : throw Foreign();
        var (type, shape) = (TypeField().Match(text), ShapeField().Match(text));
        if (!shape.Success)
            throw Foreign();
        InputException TooLarge() =>
            new($"{path} has more than {MostAxes} axes, or one longer than {int.MaxValue}. Reshape or split the array.");
        var lengths = shape.Groups[1].Captures.Select(axis => int.TryParse(axis.Value, out var value) ? value : throw TooLarge()).ToList();
        if (lengths.Count > MostAxes)
            throw TooLarge();
        return !type.Success
            ? null
            : new(type.Groups[2].Value, lengths)
            {
                IsBigEndian = type.Groups[1].Value == ">",
                IsColumnMajor = lengths.Count(axis => axis > 1) > 1 && FortranField().IsMatch(text),
            };
    }

    /// <summary>Writes the header of a plain array, which its elements then follow.</summary>
    public void Write(Stream stream)
    {
        var fields =
            $"{{'descr': '<{ElementType}', 'fortran_order': False, 'shape': ({string.Concat(Shape.Select(length => $"{length},"))}), }}";
        var text = fields.PadRight((fields.Length + 11 + 63) / 64 * 64 - 11) + "\n";
        stream.Write([.. Magic, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)]);
    }

    /// <inheritdoc/>
    public override string ToString() => $"{(IsComplex ? "complex" : "real")} [{string.Join(", ", Shape)}]";

    [GeneratedRegex(@"'descr':\s*'([<|=>])([iu][1248]|f[248]|c8|c16)'")]
    private static partial Regex TypeField();

    [GeneratedRegex(@"'shape':\s*\((?:\s*(\d+)L?\s*(?:,|(?=\))))*\s*\)")]
    private static partial Regex ShapeField();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex FortranField();
}
