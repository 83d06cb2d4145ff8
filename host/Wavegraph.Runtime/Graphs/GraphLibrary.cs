namespace Wavegraph.Runtime.Graphs;

/// <summary>The graphs that come with Wavegraph or with a plugin, and the files that they refer to.</summary>
internal sealed record GraphLibrary(string? Folder)
{
    /// <summary>The plugins' folders of graphs, which are searched after Wavegraph's own.</summary>
    public IReadOnlyList<string> Added { get; init; } = [];

    /// <summary>The text that an editor holds for a full path, which stands in for the file.</summary>
    public Func<string, string?> Unsaved { get; init; } = _ => null;

    /// <summary>Throws an <see cref="InputException"/> for a file that may not be read.</summary>
    public Action<string> Guard { get; init; } = _ => { };

    public IEnumerable<string> Names => FilesIn("").Select(name => Path.GetFileNameWithoutExtension(name)).Order(StringComparer.Ordinal);

    private IEnumerable<string> Folders => Folder is null ? Added : Added.Prepend(Folder);

    /// <summary>The names of the JSON files in a subfolder, such as <c>scenes</c>.</summary>
    public IEnumerable<string> FilesIn(string subfolder) =>
        Folders
            .Select(folder => Path.Combine(folder, subfolder))
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.GetFiles(folder, "*.json"))
            .Select(path => Path.GetFileName(path))
            .Distinct()
            .Order(StringComparer.Ordinal);

    /// <summary>The file that a user means by a path or by a shipped graph's name.</summary>
    public string Locate(string pathOrName) =>
        Exists(pathOrName)
            ? pathOrName
            : FindShipped(pathOrName)
                ?? (
                    File.Exists(pathOrName + ".json") ? pathOrName + ".json"
                    : Directory.Exists(pathOrName)
                        ? throw new InputException(
                            $"{pathOrName} is a folder, not a graph. Name one that 'wavegraph graphs' lists, and give a recording with --input."
                        )
                    : throw Missing(pathOrName, "as a file or among the shipped ones")
                );

    public bool IsShipped(string name) => FindShipped(name) is not null;

    public string Shipped(string name) => FindShipped(name) ?? throw Missing(name, "among the shipped ones");

    /// <summary>
    /// A path that a graph in <paramref name="from"/> wrote. What is not found there is looked for among the shipped files,
    /// so that a copy of a shipped graph runs from anywhere.
    /// </summary>
    public string Resolve(string path, string from)
    {
        if (path.Length == 0 || Address.Is(path) || path.Contains('\0'))
            return path;
        var near = Path.GetFullPath(path, from);
        return Exists(near) || Directory.Exists(near)
            ? near
            : Folders.Select(folder => Path.GetFullPath(Path.Combine(folder, path))).FirstOrDefault(File.Exists) ?? near;
    }

    public bool Exists(string path) => Unsaved(path) is not null || File.Exists(path);

    public GraphFile? Load(string path, Problems problems)
    {
        try
        {
            Guard(path);
            return GraphParser.Parse(Unsaved(path) ?? WrittenJson.ReadText(path), path, problems);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            problems.Add(new(path), null, $"The file cannot be read: {error.Message}");
            return null;
        }
    }

    private string? FindShipped(string name) =>
        Path.IsPathRooted(name) || name.Contains("..", StringComparison.Ordinal)
            ? null
            : Folders
                .SelectMany(folder => new[] { Path.Combine(folder, name + ".json"), Path.Combine(folder, name) })
                .FirstOrDefault(File.Exists);

    private InputException Missing(string name, string where) => new($"There is no graph '{name}' {where}. {Words.Suggest(name, Names)}");
}
