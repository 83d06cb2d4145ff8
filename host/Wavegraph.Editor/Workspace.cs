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
            Unsaved = path => Find(path) is { IsSaved: false } open ? open.Text : null,
        };
        FollowPlugins(_ => false);
    }

    public ReloadingCatalog Plugins { get; }

    public Catalog Catalog => Plugins.Current;

    public Folders Folders { get; }

    public Steps Steps { get; } = new();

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

    public Document? Find(string path) => documents.Find(document => document.Path == path);

    /// <summary>The file from which a run reads a path: a draft of it, where the editor holds changes that are not saved.</summary>
    public string AsEdited(string path) =>
        Find(path) is { IsEdited: true } open ? Folders.Draft($"{open.Id}-{open.Revision}", path, open.Text) : path;

    public Document Open(string path, string textIfMissing = EmptyGraph)
    {
        Folders.DemandWritable(path);
        if (Find(path) is { } open)
            return open;
        documents.Add(new(path, textIfMissing, Steps));
        return documents[^1];
    }

    /// <summary>A new document in a folder, under the first name like this one that is free.</summary>
    public Document Create(string folder, string name, string text) => Open(FreePath(Path.Combine(folder, $"{name}.json")), text);

    /// <summary>This path or the first numbered one that neither a file nor an open document has.</summary>
    public string FreePath(string wanted) => FileNames.Numbered(wanted).First(path => !Path.Exists(path) && Find(path) is null);

    public Document CopyShipped(string name) =>
        Create(Folders.Home, $"my-{Path.GetFileNameWithoutExtension(name)}", File.ReadAllText(Library.Shipped(name)));

    /// <summary>The graph that a node stands for. A shipped part becomes the user's own copy, beside their graph, when it is edited.</summary>
    public Document StepInto(Document parent, string node)
    {
        if (Plan(parent).Top?.Members.GetValueOrDefault(node) is not { Inner.File.Path: var path } member)
            throw new InputException($"'{node}' is not a subgraph that can be read.");
        if (Path.GetFullPath(member.Entry.Type.Text, Path.GetDirectoryName(parent.Path)!) == path)
            return Open(path);
        var (borrower, shipped) = ((parent, node, member.Entry.Type.Text), File.ReadAllText(path));
        var copy = documents.Find(document => document.Borrower == borrower && document.Text == shipped)
            ?? Create(Path.GetDirectoryName(parent.Path)!, $"my-{Path.GetFileNameWithoutExtension(path)}", shipped);
        copy.Borrower = borrower;
        return copy;
    }

    /// <summary>Points the graph that borrowed a shipped part at the copy that has just been edited. Other graphs keep the shipped one.</summary>
    public static void Adopt(Document copy)
    {
        if (copy.Borrower is not var (parent, node, type))
            return;
        var graph = new JsonText(parent.Text);
        if ($"{graph.Get("nodes", node, "type")}".Trim() == type)
            graph.Set(["nodes", node, "type"], $"./{Path.GetFileName(copy.Path)}");
        parent.ChangeAlong(graph.Text);
        Adopt(parent);
    }

    /// <summary>The subgraphs to step into, from a graph to one within it. Null where it uses none such.</summary>
    public List<Owner>? WayTo(Document from, Document to)
    {
        if (from == to)
            return [];
        foreach (var member in Plan(from).Top?.Members.Values.Where(member => member.Inner is not null) ?? [])
        {
            var inner = documents.FindAll(document =>
                document.Path == member.Inner!.File.Path || document.Borrower == (from, member.Entry.Name, member.Entry.Type.Text)
            );
            if (inner.Select(document => WayTo(document, to)).FirstOrDefault(way => way is not null) is { } rest)
                return [new(from, member.Entry.Name), .. rest];
        }

        return null;
    }

    /// <summary>Drops documents with their unsaved changes, but for those that another open graph uses.</summary>
    public void Close(IReadOnlyCollection<Document> closing)
    {
        var kept = documents.Except(closing).Where(other => other.Visited.Count > 0).SelectMany(other => PartsOf(Plan(other).Top)).ToList();
        foreach (var document in closing.Except(kept))
        {
            document.ForgetRestored();
            documents.Remove(document);
        }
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

/// <summary>A graph, and the node in it that stands for a subgraph.</summary>
internal sealed record Owner(Document Graph, string Node);
