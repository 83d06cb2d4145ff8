namespace Wavegraph.Runtime.Storage;

internal static class Links
{
    private const int Most = 40;

    /// <summary>The full path with every symbolic link on the way followed.</summary>
    public static string Follow(string path, int linksLeft = Most)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
            return full;
        var folder = Follow(parent, linksLeft);
        var here = Path.Combine(folder, Path.GetFileName(full));
        return new FileInfo(here).LinkTarget is not { } target ? here
            : linksLeft > 0 ? Follow(Path.GetFullPath(target, folder), linksLeft - 1)
            : throw new InputException($"{path} is a loop of links. Remove one.");
    }
}
