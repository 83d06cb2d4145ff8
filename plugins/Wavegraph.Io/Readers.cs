using Wavegraph.Algorithms.Formats;
using Wavegraph.Io.Live;
using Wavegraph.Io.Vendors;

namespace Wavegraph.Io;

/// <summary>Finds the reader for an input among all that the plugins offer.</summary>
internal static class Readers
{
    public const int HeadBytes = 64 << 10;

    public static OpenedInput Open(string path, string? sitePath, NodeContext context, IReadOnlyDictionary<string, string>? options = null)
    {
        var request = Request(path, sitePath, context, options);
        var known = new List<string>();
        foreach (var reader in context.Extensions<IReader>())
        {
            if (reader.TryOpen(request) is { } input)
                return input;
            known.Add(reader.Reads);
        }

        if (request.Head.Span.IndexOf("CSI_DATA"u8) >= 0)
            throw new InputException(
                $"{path} looks like an ESP32 log, and no line of it starts its fields with CSI_DATA. {Esp32Log.Altered}"
            );
        throw new InputException(
            Directory.Exists(path)
                ? $"The folder {path} has no {SiteFile.Name}, so it is not a recording. "
                    + "Add one (see docs/formats.md), give it with --site, or name a file in the folder."
                : $"{path} is not in a format that Wavegraph reads. It reads {string.Join(", ", known)}."
        );
    }

    public static ReadRequest Request(
        string path,
        string? sitePath,
        NodeContext context,
        IReadOnlyDictionary<string, string>? options = null
    ) =>
        new()
        {
            Path = path,
            Head = Head(path, context),
            SitePath = sitePath,
            Context = context,
            Options = options ?? new Dictionary<string, string>(),
        };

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
