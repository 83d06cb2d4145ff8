namespace Wavegraph.Runtime.Graphs;

/// <summary>The graphs that come with Wavegraph, and the files that they refer to.</summary>
internal sealed class GraphLibrary(string? folder)
{
    public string? Folder => folder;

    /// <summary>The text that an editor holds for a full path, which stands in for the file.</summary>
    public Func<string, string?> Unsaved { get; init; } = _ => null;

    /// <summary>Throws an <see cref="InputException"/> for a file that may not be read.</summary>
    public Action<string> Guard { get; init; } = _ => { };

    public IEnumerable<string> Names =>
        Directory.Exists(folder)
            ? Directory.GetFiles(folder, "*.json").Select(path => Path.GetFileNameWithoutExtension(path)).Order(StringComparer.Ordinal)
            : [];

    /// <summary>The file that a user means by a path or by a shipped graph's name.</summary>
    public string Locate(string pathOrName) =>
        File.Exists(pathOrName)
            ? pathOrName
            : FindShipped(pathOrName)
                ?? (
                    File.Exists(pathOrName + ".json")
                        ? pathOrName + ".json"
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
        if (path.Length == 0 || path.Contains("://", StringComparison.Ordinal) || path.Contains('\0'))
            return path;
        var near = Path.GetFullPath(path, from);
        return Exists(near) || Directory.Exists(near) || folder is null || !File.Exists(Path.Combine(folder, path))
            ? near
            : Path.GetFullPath(Path.Combine(folder, path));
    }

    public bool Exists(string path) => Unsaved(path) is not null || File.Exists(path);

    public GraphFile? Load(string path, Problems problems)
    {
        try
        {
            Guard(path);
            return GraphParser.Parse(Unsaved(path) ?? File.ReadAllText(path), path, problems);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            problems.Add(new(path), null, $"The file cannot be read: {error.Message}");
            return null;
        }
    }

    private string? FindShipped(string name) =>
        folder is null || Path.IsPathRooted(name) || name.Contains("..", StringComparison.Ordinal)
            ? null
            : Array.Find([Path.Combine(folder, name + ".json"), Path.Combine(folder, name)], File.Exists);

    private InputException Missing(string name, string where) =>
        new($"There is no graph '{name}' {where}. {Spelling.Suggest(name, Names)}");
}
