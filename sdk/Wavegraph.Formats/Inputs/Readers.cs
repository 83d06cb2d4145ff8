using System.Text;

namespace Wavegraph.Formats;

/// <summary>Finds the reader for an input among all that the plugins offer.</summary>
public static class Readers
{
    /// <summary>How much of a file a <see cref="ReadRequest.Head"/> holds.</summary>
    public const int HeadBytes = 64 << 10;

    private const int MostListed = 10;
    private const string SeeFormats = "Give the capture tool's own file, or see docs/captures.md for the formats.";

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
                    + "Start one for its captures with 'wavegraph inspect FOLDER --write-site FOLDER/site.json', give --site, or name a file in it."
                : Foreign(new(request), asked)
        );
    }

    /// <summary>Opens a folder's files in the order of their names, and says which were left out and why. The caller disposes them.</summary>
    public static IEnumerable<(string Path, OpenedInput Input)> OpenEach(
        string folder,
        SearchOption depth,
        Func<string, OpenedInput, bool> holdsCsi,
        NodeContext context
    )
    {
        // Hidden files, such as those that macOS and git leave, are passed over.
        var options = new EnumerationOptions { RecurseSubdirectories = depth == SearchOption.AllDirectories };
        var (leftOut, any) = (new List<string>(), false);
        foreach (var path in Directory.EnumerateFiles(folder, "*", options).Order(StringComparer.Ordinal))
        {
            OpenedInput? input = null;
            try
            {
                input = Open(path, null, context);
                if (!holdsCsi(path, input))
                    throw new InputException($"{path} ({input.Format}) is no capture.");
            }
            catch (InputException error)
            {
                (input as IDisposable)?.Dispose();
                leftOut.Add(error.Message);
                continue;
            }

            any = true;
            yield return (path, input);
        }

        if (!any)
            throw new InputException($"The folder {folder} has no {SiteFile.Name} and no capture. {leftOut.FirstOrDefault()}".TrimEnd());
        foreach (var why in leftOut.Take(MostListed))
            context.Warn($"A file is left out: {why}");
        if (leftOut.Count > MostListed)
            context.Warn($"{leftOut.Count - MostListed} more of the files in {folder} are left out.");
    }

    /// <summary>Whether a path is a folder that is no recording.</summary>
    public static bool IsPlainFolder(string path) => Directory.Exists(path) && Find(path, SiteFile.Name) is null;

    /// <summary>An input's own frames, or those that its packets make.</summary>
    public static Feed<CsiFrame>? Frames(OpenedInput input, string path, string? sitePath, NodeContext context) =>
        input.Frames() ?? context.Extensions<IFrameAssembler>().FirstOrDefault()?.Frames(input, path, sitePath, context);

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

    private static string Foreign(CaptureFile file, List<IReader> readers)
    {
        var head = file.Head.Span;
        var line = Encoding.UTF8.GetString(file.TextHead).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).FirstOrDefault() ?? "";
        var (seen, remedy) = head switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'7', (byte)'z', ..] or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', ..] => (
                "an archive with no arrays",
                "Unpack it, and name a file in it."
            ),
            [0x80, >= 2 and <= 5, ..] => ("a Python pickle, which can run code", "Load it in Python, and save the CSI with numpy.save."),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', ..] => ("a Parquet table", "Save it as CSV."),
            _ when head.StartsWith("#ROSBAG"u8)
                    || head.StartsWith("SQLite format"u8)
                    || head[Math.Min(1, head.Length)..].StartsWith("MCAP"u8) => (
                "a ROS bag or a database",
                "Export its topic as text, as with 'rostopic echo -b BAG -p TOPIC'."
            ),
            _ when head.StartsWith("version https://git-lfs"u8) => ("a pointer of Git LFS", "Fetch the file itself with 'git lfs pull'."),
            [> 8, 0, > 8, 0, > 8, 0, ..] or [0, > 8, 0, > 8, 0, > 8, ..] => ("UTF-16 with no byte-order mark", "Save it as UTF-8."),
            _ when file.IsText => (
                $"text with no table of numbers, and starts \"{string.Concat(line.Where(letter => !char.IsControl(letter)).Take(60))}\"",
                SeeFormats
            ),
            _ => (
                $"binary, and starts with the bytes {string.Join(' ', head[..Math.Min(head.Length, 8)].ToArray().Select(part => $"{part:X2}"))}",
                SeeFormats
            ),
        };

        // The manual cannot list what other people's plugins read.
        var added = readers
            .Where(reader => reader.GetType().Namespace?.StartsWith("Wavegraph.", StringComparison.Ordinal) != true)
            .Select(reader => reader.Reads)
            .ToList();
        return $"{file.Request.Path} is not in a format that Wavegraph reads: it is {seen}. {remedy}"
            + (added.Count > 0 ? $" Your plugins read {string.Join(", ", added)}." : "");
    }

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
