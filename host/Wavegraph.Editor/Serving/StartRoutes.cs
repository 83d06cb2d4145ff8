using Wavegraph.Editor.Rooms;

namespace Wavegraph.Editor.Serving;

/// <summary>The calls that need no open document: what there is, and opening it.</summary>
internal sealed class StartRoutes(Workspace workspace, Sessions sessions)
{
    private const int MostEntries = 2000;

    public void AddTo(Routes routes)
    {
        routes.Add("catalog", Catalog);
        routes.Add("rescued", () => workspace.Rescued().Select(workspace.Folders.Short));
        routes.Add("browse", (PathRequest folder) => Browse(folder.Name));
        routes.Add("open", (PathRequest file) => sessions.Open(workspace.Open(workspace.Folders.Full(file.Name))));
        routes.Add("restore", (PathRequest file) => sessions.Open(workspace.Restore(workspace.Folders.Full(file.Name))));
        routes.Add("newRoom", () => new Opened(workspace.CopyShipped(Room.FirstGraph).Id, IsRoom: true));
        routes.Add("new", (PathRequest shipped) =>
            sessions.Open(shipped.Name.Length > 0 ? workspace.CopyShipped(shipped.Name) : Untitled())
        );
    }

    private Document Untitled() => workspace.Create(workspace.Folders.Home, "untitled", Workspace.EmptyGraph);

    private object Catalog() =>
        new
        {
            workspace.Plugins.Revision,
            workspace.Catalog.Warnings,
            Nodes = workspace
                .Catalog.Kinds.Select(kind => kind.Description)
                .Select(node => new
                {
                    node.Type,
                    Help = Wording.OfHelp(node.Help),
                    node.Remarks,
                    node.Converts,
                    node.Inputs,
                    node.Outputs,
                }),
            Graphs = workspace.Library.Names.Select(name => new
            {
                Name = name,
                workspace.Library.Load(workspace.Library.Shipped(name), new())?.Description,
            }),
            Parts = Shipped("parts")
                .Select(name => new { Name = name, workspace.Library.Load(workspace.Library.Shipped(name), new())?.Description }),
            Scenes = Shipped("scenes").Select(name => new { Name = name, Path = workspace.Library.Shipped(name) }),
            Open = workspace
                .Documents.Where(document => document.IsEdited || sessions.HasRun(document))
                .Select(document => workspace.Folders.Short(document.Path)),
        };

    private IEnumerable<string> Shipped(string folder) => workspace.Library.FilesIn(folder).Select(name => $"{folder}/{name}");

    private object Browse(string path)
    {
        var folders = workspace.Folders;
        var folder = Path.TrimEndingDirectorySeparator(folders.Full(path.Length > 0 ? path : "."));
        folders.DemandWritable(folder);
        var entries = new DirectoryInfo(folder)
            .EnumerateFileSystemInfos()
            .Where(entry => !entry.Name.StartsWith('.'))
            .OrderBy(entry => entry is FileInfo)
            .ThenBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase)
            .Take(MostEntries);
        return new
        {
            Path = folders.Short(folder),
            Parent = Path.GetDirectoryName(folder) is { } parent && folders.Holds(parent) ? folders.Short(parent) : null,
            Roots = folders.Roots.Select(folders.Short),
            Entries = entries.Select(entry => new
            {
                entry.Name,
                Path = folders.Short(entry.FullName),
                IsFolder = entry is DirectoryInfo,
            }),
        };
    }

    private sealed record PathRequest
    {
        public string Name { get; init; } = "";
    }
}
