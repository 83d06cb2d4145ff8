namespace Wavegraph.Formats;

/// <summary>Finds the reader for an input among all that the plugins offer.</summary>
public static class Readers
{
    /// <summary>How much of a file a <see cref="ReadRequest.Head"/> holds.</summary>
    public const int HeadBytes = 64 << 10;

    /// <summary>Opens an input with the first reader that knows it.</summary>
    public static OpenedInput Open(string path, string? sitePath, NodeContext context)
    {
        var request = Request(path, sitePath, context);
        var asked = new List<IReader>();
        foreach (var reader in context.Extensions<IReader>())
        {
            if (reader.TryOpen(request) is { } input)
                return input;
            asked.Add(reader);
        }

        if (asked.Select(reader => reader.WhyNot(request)).FirstOrDefault(why => why is not null) is { } nearMiss)
            throw new InputException(nearMiss);
        throw new InputException(
            Directory.Exists(path)
                ? $"The folder {path} has no {SiteFile.Name}, so it is not a recording. "
                    + "Add one (see docs/formats.md), give it with --site, or name a file in the folder."
                : $"{path} is not in a format that Wavegraph reads. It reads {string.Join(", ", asked.Select(reader => reader.Reads))}."
        );
    }

    /// <summary>What a reader is asked about an input.</summary>
    public static ReadRequest Request(string path, string? sitePath, NodeContext context) =>
        new()
        {
            Path = path,
            Head = Head(path, context),
            SitePath = sitePath,
            Context = context,
        };

    /// <summary>A file of a folder, in whatever letter case it was saved.</summary>
    public static string? Find(string folder, string name) =>
        Path.Exists(Path.Combine(folder, name))
            ? Path.Combine(folder, name)
            : Directory
                .EnumerateFileSystemEntries(folder)
                .Order(StringComparer.Ordinal)
                .FirstOrDefault(path => Path.GetFileName(path).Equals(name, StringComparison.OrdinalIgnoreCase));

    private static byte[] Head(string path, NodeContext context)
    {
        if (Directory.Exists(path) || LiveAddress.Is(path))
            return [];
        using var file = context.OpenFile(path);
        var head = new byte[Math.Min(file.Length, HeadBytes)];
        file.ReadExactly(head);
        return head.Length > 0
            ? head
            : throw new InputException($"{path} is empty. Check that the capture tool was receiving, and copy or record it again.");
    }
}
