using System.IO.Compression;
using System.Text.RegularExpressions;
using Wavegraph.Io.Vendors;

namespace Wavegraph.Io.Arrays;

/// <summary>A file of arrays: .npy, .npz, MAT or HDF5.</summary>
internal sealed partial class ArrayFile
{
    private const int MostListed = 20;

    private ArrayFile(string path, string format, List<StoredArray> arrays) =>
        (Path, Format, Variables) = (
            path,
            format,
            arrays.Where(array => array.Real.Count > 0).ToLookup(array => CellIndex().Replace(array.Name, "{}"))
        );

    public string Path { get; }

    public string Format { get; }

    /// <summary>The elements of a cell make one variable, with <c>{}</c> in its name.</summary>
    public ILookup<string, StoredArray> Variables { get; }

    /// <summary>The complex variables, or all if none is.</summary>
    public List<IGrouping<string, StoredArray>> Candidates =>
        Variables.Where(variable => variable.First().Imaginary is not null).ToList() is { Count: > 0 } complex ? complex : [.. Variables];

    public string Listing =>
        string.Join(
            "; ",
            Variables
                .OrderBy(variable => variable.First().Imaginary is null)
                .Take(MostListed)
                .Select(variable =>
                    $"{variable.Key} ({(variable.Count() > 1 ? $"{variable.Count()} arrays, the first " : "")}{variable.First()})"
                )
        );

    public static ArrayFile Open(string path, NodeContext context) =>
        TryOpen(Readers.Request(path, null, context))
        ?? throw new InputException($"{path} is no .npy, .npz, MAT or HDF5 file. Name the file that holds the array.");

    public static ArrayFile? TryOpen(ReadRequest request)
    {
        var (file, path) = (new CaptureFile(request), request.Path);
        var head = file.Head.Span;
        var format =
            head.StartsWith(NpyHeader.Magic) ? "npy"
            : request.Head.Span is [(byte)'P', (byte)'K', 3, 4, ..] ? "npz"
            : MatFile.StartsAt(head) ? "mat"
            : HdfFile.StartsAt(head) ? "hdf5"
            : null;
        if (format is null)
            return null;
        using var stream = file.Open();
        try
        {
            return new(
                path,
                format,
                format switch
                {
                    "npy" =>
                    [
                        ReadNpy(stream, path, "array")
                            ?? throw new InputException(
                                $"{path} holds no plain numbers. Save it as complex64, or as float64 for real numbers."
                            ),
                    ],
                    "npz" => ReadNpz(stream, path),
                    "mat" when head[124..126] is not ([0, 2] or [2, 0]) => MatFile.Read(stream, path),
                    _ => HdfFile.Read(stream, path, isMatlab: format == "mat"),
                }
            );
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException)
        {
            throw new InputException($"{path} is cut short or damaged ({error.Message.TrimEnd('.')}). Save or copy it again.", error);
        }
    }

    /// <summary>The named variable, or with no name the one that can only be the CSI.</summary>
    public List<StoredArray> Choose(string? name)
    {
        if (Variables.Count == 0)
            throw new InputException($"{Path} holds no array of numbers. Save the CSI as a numeric array, not as an object or a table.");
        name ??=
            Candidates is [var only] ? only.Key
            : Variables.Contains("csi") ? "csi"
            : throw new InputException(
                $"{Path} holds several arrays: {Listing}. Choose with --set source.variable=NAME, or with \"array\": {{ \"variable\": NAME }} in site.json."
            );
        return Variables.Contains(name)
            ? [.. Variables[name]]
            : throw new InputException($"{Path} has no variable '{name}'. Choose among {Listing}.");
    }

    private static List<StoredArray> ReadNpz(Stream stream, string path)
    {
        using var archive = new ZipArchive(stream);
        return
        [
            .. archive
                .Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
                .Select(entry =>
                {
                    using var content = entry.Open();
                    return ReadNpy(content, path, entry.FullName[..^".npy".Length]);
                })
                .OfType<StoredArray>(),
        ];
    }

    private static StoredArray? ReadNpy(Stream stream, string path, string name)
    {
        if (NpyHeader.ReadAny(stream, path) is not { } header)
            return null;
        var (stride, size) = (header.ElementBytes, StoredArray.Size(header.Shape) * header.ElementBytes);
        var bytes = StoredArray.ReadUpTo(stream, size, path);
        if (bytes.Length < size)
            throw new InputException($"{path} is cut short: it has {bytes.Length} of the {size} bytes of {header}. Save or copy it again.");
        var real = new Numbers(
            bytes,
            header.IsComplex ? 'f' : header.ElementType[0],
            header.IsComplex ? stride / 2 : stride,
            stride,
            header.IsBigEndian
        );
        return new(
            name,
            [.. header.Shape],
            header.IsColumnMajor,
            real,
            header.IsComplex && size > 0 ? real with { Bytes = bytes[real.Size..] } : null
        );
    }

    [GeneratedRegex(@"\{\d+\}")]
    private static partial Regex CellIndex();
}
