using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Editor;

/// <summary>The folders that the editor was started with. It reads and writes nowhere else, but for reading the shipped graphs.</summary>
internal sealed class Folders
{
    public Folders(IEnumerable<string> roots, string shipped)
    {
        Roots =
        [
            .. roots
                .Select(root =>
                    Directory.Exists(root)
                        ? Links.Follow(root)
                        : throw new InputException($"The folder {root} does not exist. Check the path.")
                )
                .Distinct(),
        ];
        (Shipped, Scratch) = (shipped, Path.Combine(Home, $".wavegraph-editor-{Guid.NewGuid():N}"));
    }

    public IReadOnlyList<string> Roots { get; }

    public string Shipped { get; }

    /// <summary>The folders of the graphs that plugins bring, which may be read as the shipped ones may.</summary>
    public IReadOnlyList<string> OfPlugins { get; set; } = [];

    public string Home => Roots[0];

    /// <summary>Where runs and drafts are written, since the editor may write nowhere but in its own folders. It goes on closing.</summary>
    public string Scratch { get; }

    /// <summary>Where runs record to. It outlasts the editor.</summary>
    public string Recordings => Path.Combine(Home, "recordings");

    /// <summary>A path as the user typed it, which counts from the first folder.</summary>
    public string Full(string path) => Address.Is(path) ? path : Path.GetFullPath(path, Home);

    /// <summary>A path as short as it can be given from the first folder.</summary>
    public string Short(string path) => Contains(Home, path) ? Path.GetRelativePath(Home, path) : path;

    /// <summary>Writes a text that is not saved where nodes can read it, under the name that it will have.</summary>
    public string Draft(string folder, string path, string text)
    {
        var draft = Path.Combine(Directory.CreateDirectory(Path.Combine(Scratch, folder)).FullName, Path.GetFileName(path));
        if (!File.Exists(draft) || File.ReadAllText(draft) != text)
            File.WriteAllText(draft, text);
        return draft;
    }

    public bool Holds(string path) => Links.Follow(path) is var real && Roots.Any(root => Contains(root, real));

    public void DemandWritable(string path)
    {
        if (Holds(path))
            return;
        var remedy = path.StartsWith("/dev/", StringComparison.Ordinal)
            ? $"If it is a serial port, write it as serial://{path}"
            : "Start it with --folder DIR to use that one too.";
        throw new InputException($"{path} is outside the editor's folders. {remedy}");
    }

    public void DemandReadable(string path)
    {
        if (!OfPlugins.Prepend(Shipped).Any(folder => Contains(Links.Follow(folder), Links.Follow(path))))
            DemandWritable(path);
    }

    private static bool Contains(string folder, string path) =>
        Path.GetRelativePath(folder, path) is var relative
        && !Path.IsPathRooted(relative)
        && relative != ".."
        && !relative.StartsWith(".." + Path.DirectorySeparatorChar, StringComparison.Ordinal);
}
