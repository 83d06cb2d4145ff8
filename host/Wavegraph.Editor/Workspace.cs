using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Editor;

/// <summary>The open documents. They live here and not in the page, so unsaved work outlasts a reload or a lost connection.</summary>
internal sealed class Workspace
{
    public const string EmptyGraph = "{\n  \"version\": 1,\n  \"nodes\": {}\n}\n";

    private readonly List<Document> documents = [];

    /// <param name="shipped">The plugins that never change.</param>
    /// <param name="folders">What the editor may read and write.</param>
    /// <param name="watched">The folders of plugins that are reloaded when they change.</param>
    public Workspace(Catalog shipped, Folders folders, IReadOnlyList<string>? watched = null)
    {
        (Plugins, Folders) = (new(shipped, watched ?? []), folders);
        Library = new(folders.Shipped)
        {
            Guard = folders.DemandReadable,
            Unsaved = path =>
                documents
                    .Find(document => document.Path == path && (document.IsEdited || !(document.IsBorrowed || document.IsOnDisk)))
                    ?.Text,
        };
        FollowPlugins(_ => false);
    }

    public ReloadingCatalog Plugins { get; }

    public Catalog Catalog => Plugins.Current;

    public Folders Folders { get; }

    public GraphLibrary Library { get; private set; }

    /// <summary>The folders that were given with --plugins, which a command line must repeat.</summary>
    public IReadOnlyList<string> PluginFolders { get; init; } = [];

    public IReadOnlyList<Document> Documents => documents;

    public Document this[string id] =>
        documents.Find(document => document.Id == id)
        ?? throw new InputException("That graph is no longer open. Open it again from the start page.");

    /// <summary>Takes up plugins that have been built, installed or removed since the last call.</summary>
    public void FollowPlugins(Func<Catalog, bool> isRunning)
    {
        Plugins.Refresh(isRunning);
        Library = Library with { Added = Folders.OfPlugins = Catalog.GraphFolders };
    }

    public Document Open(string path, string textIfMissing = EmptyGraph)
    {
        Folders.DemandWritable(path);
        if (documents.Find(document => document.Path == path) is { } open)
            return open;
        documents.Add(new(path, textIfMissing));
        return documents[^1];
    }

    /// <summary>A new document in a folder, under the first name like this one that is free.</summary>
    public Document Create(string folder, string name, string text) => Open(FreePath(Path.Combine(folder, $"{name}.json")), text);

    /// <summary>This path or the first numbered one that neither a file nor an open document has.</summary>
    public string FreePath(string wanted) =>
        FileNames.Numbered(wanted).First(path => !Path.Exists(path) && !documents.Exists(document => document.Path == path));

    public Document CopyShipped(string name) =>
        Create(Folders.Home, $"my-{Path.GetFileNameWithoutExtension(name)}", File.ReadAllText(Library.Shipped(name)));

    /// <summary>The graph that a node stands for. A shipped part becomes the user's own copy, beside their graph, when it is edited.</summary>
    public Document StepInto(Document parent, string node)
    {
        if (Plan(parent).Top?.Members.GetValueOrDefault(node) is not { Inner.File.Path: var path } member)
            throw new InputException($"'{node}' is not a subgraph that can be read.");
        if (Path.GetFullPath(member.Entry.Type.Text, Path.GetDirectoryName(parent.Path)!) == path)
            return Open(path);
        var copy = documents.Find(document => document.Borrower == (parent, node))
            ?? Create(Path.GetDirectoryName(parent.Path)!, $"my-{Path.GetFileNameWithoutExtension(path)}", File.ReadAllText(path));
        copy.Borrower = (parent, node);
        return copy;
    }

    /// <summary>Points the graph that borrowed a shipped part at the copy, once that is edited. Other graphs keep the shipped one.</summary>
    public static void Adopt(Document copy)
    {
        if (copy is not { IsEdited: true, Borrower: var (parent, node) })
            return;
        var graph = new JsonText(parent.Text);
        if (graph.Raw("nodes", node) is not null)
            graph.Set(["nodes", node, "type"], $"./{Path.GetFileName(copy.Path)}");
        copy.Borrower = null;
        parent.Change(graph.Text);
        Adopt(parent);
    }

    public Plan Plan(Document document, PlanRequest? request = null) => Plan(document.Path, document.Text, request);

    public Plan Plan(string path, string text, PlanRequest? request = null) =>
        new Planner(Catalog, Library).PlanText(text, path, request ?? new() { IsPart = true });

    /// <summary>The documents of a graph's subgraphs that are not on disk as it uses them.</summary>
    public List<Document> UnsavedParts(Scope? top) => PartsOf(top).FindAll(part => Library.Unsaved(part.Path) is not null);

    /// <summary>The open documents of a graph's subgraphs, at any depth.</summary>
    public List<Document> PartsOf(Scope? top)
    {
        static IEnumerable<string> Paths(Scope scope) =>
            scope.Members.Values.Select(member => member.Inner).OfType<Scope>().SelectMany(inner => Paths(inner).Append(inner.File.Path));
        var used = top is null ? [] : Paths(top).ToHashSet();
        return documents.FindAll(document => used.Contains(document.Path));
    }
}
