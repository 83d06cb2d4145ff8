using System.IO.Compression;
using System.Text;
using Wavegraph.Arrays.Storage;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Reading;

/// <summary>The numeric arrays of a .npy or .npz file.</summary>
internal static class NumPyFile
{
    private const string Ending = ".npy";

    public static StoredArray Lone(Bytes bytes, string path) =>
        ArrayOf(bytes, path, "array")
        ?? throw new InputException($"{path} holds no plain numbers. Save it as complex64, or as float64 for real numbers.");

    public static List<StoredArray> Archive(Bytes bytes, string path, Spool spool) =>
        [
            .. new ZipArchive(bytes)
                .Entries.Where(entry => entry.FullName.EndsWith(Ending, StringComparison.Ordinal))
                .Select(entry => ArrayOf(ContentOf(entry, bytes, spool), path, entry.FullName[..^Ending.Length]))
                .OfType<StoredArray>(),
        ];

    /// <summary>A short text in an archive, which NumPy stores as UTF-32, or null.</summary>
    public static string? Text(Bytes bytes, string name, string path)
    {
        using var archive = new ZipArchive(bytes, ZipArchiveMode.Read, leaveOpen: true);
        using var entry = archive.GetEntry(name + Ending)?.Open();
        if (entry is null || NpyHeader.ReadAny(entry, path) is not null)
            return null;
        var letters = new byte[1024];
        var length = entry.ReadAtLeast(letters, letters.Length, throwOnEndOfStream: false);
        var text = Encoding.UTF32.GetString(letters, 0, length).TrimEnd('\0');
        return length < letters.Length && !text.AsSpan().ContainsAny('\0', '\uFFFD') ? text : null;
    }

    private static Bytes ContentOf(ZipArchiveEntry entry, Bytes archive, Spool spool)
    {
        using var content = entry.Open();
        var packed = Math.Min(entry.CompressedLength, archive.Length);
        if (content is DeflateStream || entry.Length != packed || content.ReadByte() < 0)
            return new PackedBytes(entry.Open, Math.Min(entry.Length, packed * PackedBytes.BestDeflateRatio), spool);

        // A stored entry's stream cannot seek and does not say where it lies, but its first byte has just been read from there.
        return new Stretch(archive, archive.Position - 1, packed);
    }

    private static StoredArray? ArrayOf(Bytes bytes, string path, string name)
    {
        if (NpyHeader.ReadAny(bytes, path) is not { } header)
            return null;
        var (stride, size) = (header.ElementBytes, StoredArray.Size(header.Shape) * header.ElementBytes);
        if (size > bytes.MostLength - bytes.Position)
            throw new InputException($"{path} is cut short: it has no room for the {size} bytes of {header}. Save or copy it again.");
        var (kind, width) = header.IsComplex ? ('f', stride / 2) : (header.ElementType[0], stride);
        var real = new Numbers(kind, width, stride, header.IsBigEndian, Start: bytes.Position);
        var parts = (bytes, real, header.IsComplex ? real with { Offset = width } : null);
        return new(path, name, [.. header.Shape], header.IsColumnMajor, header.IsComplex, size, () => parts);
    }
}
