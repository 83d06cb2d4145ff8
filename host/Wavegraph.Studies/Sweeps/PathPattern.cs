namespace Wavegraph.Studies.Sweeps;

/// <summary>Finds files and folders by <c>*</c>, <c>?</c> and <c>**</c>. .NET's globbing library finds no folders, and recordings are folders.</summary>
internal static class PathPattern
{
    private static readonly EnumerationOptions Here = new() { MatchType = MatchType.Simple };

    // Links are not followed downwards, since they can go round in a circle.
    private static readonly EnumerationOptions Below = new()
    {
        RecurseSubdirectories = true,
        AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
    };

    /// <summary>The full paths that match, in order. A path that exists as written is no pattern.</summary>
    public static List<string> Find(string pattern, string folder)
    {
        if (Path.Exists(Path.Combine(folder, pattern)))
            return [Path.TrimEndingDirectorySeparator(Path.GetFullPath(pattern, folder))];
        var root = Path.GetPathRoot(pattern) ?? "";
        IEnumerable<string> found = [root.Length > 0 ? root : folder];
        foreach (var part in pattern[root.Length..].Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries))
            found = found.Where(Directory.Exists).SelectMany(parent => Inside(parent, part));
        return [.. found.Where(Path.Exists).Select(Path.GetFullPath).Distinct().Order(StringComparer.Ordinal)];
    }

    private static IEnumerable<string> Inside(string parent, string part) =>
        part == "**" ? Directory.EnumerateDirectories(parent, "*", Below).Prepend(parent)
        : part.AsSpan().ContainsAny('*', '?') ? Directory.EnumerateFileSystemEntries(parent, part, Here)
        : [Path.Combine(parent, part)];
}
