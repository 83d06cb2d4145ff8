using System.Text.RegularExpressions;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor;

/// <summary>Writes graphs with their subgraphs: when the user saves, and what is unsaved when the editor closes.</summary>
internal static partial class Saving
{
    private const int DeepestSearch = 3,
        MostOffered = 50;

    /// <summary>
    /// Saves a graph and its subgraphs, or refuses before anything is written. A new name stays in the same folder, where its
    /// relative paths still hold, and gets its own copies of the edited subgraphs, so that the first graph stays as it is.
    /// </summary>
    public static void Save(this Workspace workspace, Document document, string? name = null, bool overwrite = false)
    {
        var path = name is null ? document.Path : PathFor(name, document);
        workspace.Folders.DemandWritable(path);
        if (workspace.Documents.Any(other => other != document && other.Path == path))
            throw new InputException($"{Path.GetFileName(path)} is open as another graph. Choose another name.");
        if (!overwrite)
            document.DemandRoomAt(path);

        var isCopy = path != document.Path && document.IsOnDisk;
        string PlaceOf(Document part) =>
            part == document ? path
            : isCopy && part.IsOnDisk
                ? workspace.FreePath(
                    Path.Combine(
                        Path.GetDirectoryName(part.Path)!,
                        $"{Path.GetFileNameWithoutExtension(path)}-{Path.GetFileName(part.Path)}"
                    )
                )
            : part.Path;
        var drafts = new OrderedDictionary<Document, Draft>();
        Gather(workspace, document, PlaceOf, drafts);
        drafts.TryAdd(document, new(path, document.Text));
        foreach (var (part, draft) in drafts.Where(entry => entry.Key != document))
        {
            workspace.Folders.DemandWritable(draft.Path);
            part.DemandRoomAt(draft.Path);
        }

        foreach (var (part, draft) in drafts)
        {
            part.Change(draft.Text);
            part.Save(draft.Path);
        }

        // A restored subgraph may be as its file is, and have been rescued only for one within it.
        foreach (var part in workspace.PartsOf(workspace.Plan(document).Top))
            part.ForgetRestored();
    }

    /// <summary>Writes unsaved work beside its files as NAME.unsaved.json, which runs with its unsaved subgraphs, and gives the paths.</summary>
    public static List<string> RescueUnsaved(this Workspace workspace)
    {
        var roots = workspace.Documents.Where(document => IsWorthKeeping(document) || UsesEditedPart(workspace, document)).ToList();
        var parts = roots.SelectMany(root => workspace.UnsavedParts(workspace.Plan(root).Top)).ToHashSet();

        // A new subgraph takes its own name, under which the rescued graph looks for it.
        string PlaceOf(Document document) =>
            parts.Contains(document) && !Path.Exists(document.Path)
                ? document.Path
                : document.RestoredFrom ?? workspace.FreePath(Path.ChangeExtension(document.Path, ".unsaved.json"));
        var drafts = new OrderedDictionary<Document, Draft>();
        foreach (var root in roots)
        {
            Gather(workspace, root, PlaceOf, drafts);
            if (!drafts.ContainsKey(root))
                drafts[root] = new(PlaceOf(root), root.Text);
        }

        foreach (var (document, draft) in drafts)
            document.Write(draft.Path, draft.Text);
        return [.. drafts.Values.Select(draft => draft.Path)];
    }

    /// <summary>The rescued graphs in the editor's folders, without the subgraphs that come back with them.</summary>
    public static List<string> Rescued(this Workspace workspace)
    {
        var search = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = DeepestSearch };
        var found = workspace
            .Folders.Roots.SelectMany(root => Directory.EnumerateFiles(root, "*.unsaved*.json", search))
            .Where(path => RescuedName().IsMatch(path) && workspace.Folders.Holds(path))
            .Except(workspace.Documents.Select(document => document.RestoredFrom).OfType<string>())
            .Take(MostOffered)
            .ToList();
        return
        [
            .. found
                .Except(found.SelectMany(path => RescuedParts(workspace, path)).Select(part => part.Path))
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>Opens the graph that a rescued file belongs to, with that work as an unsaved change in it and in its subgraphs.</summary>
    public static Document Restore(this Workspace workspace, string rescued)
    {
        workspace.Folders.DemandWritable(rescued);
        if (!RescuedName().IsMatch(rescued) || !File.Exists(rescued))
            throw new InputException($"{rescued} holds no unsaved work any more.");
        var document = workspace.Open(RescuedName().Replace(rescued, ".json"));
        var graph = new JsonText(new Document(rescued, "").Text);
        foreach (var (node, part) in RescuedParts(workspace, rescued))
            Point(graph, node, document.Path, workspace.Restore(part).Path);
        document.Change(graph.Text);
        document.RestoredFrom = rescued;
        return document;
    }

    public static string PathFor(string name, Document document) =>
        name != Path.GetFileName(name) || name.Trim() is "" or ['.', ..]
            ? throw new InputException($"'{name}' is not a plain file name. Give one such as my-graph.json.")
            : Path.Combine(
                Path.GetDirectoryName(document.Path)!,
                name.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? name : name + ".json"
            );

    private static bool IsWorthKeeping(Document document) => document.IsEdited || (document.IsOnDisk && !File.Exists(document.Path));

    private static bool UsesEditedPart(Workspace workspace, Document document) =>
        workspace.UnsavedParts(workspace.Plan(document).Top).Exists(part => part.IsEdited);

    private static IEnumerable<(string Node, string Path)> RescuedParts(Workspace workspace, string rescued) =>
        SubgraphsOf(workspace.Plan(rescued, new Document(rescued, "").Text)).Where(part => RescuedName().IsMatch(part.Path));

    private static IEnumerable<(string Node, string Path)> SubgraphsOf(Plan plan) =>
        plan.Top?.Members.Values.Where(member => member.Inner is not null).Select(member => (member.Entry.Name, member.Inner!.File.Path))
        ?? [];

    /// <summary>Adds a document if it differs from its file or uses a subgraph that moves, after those subgraphs.</summary>
    private static void Gather(
        Workspace workspace,
        Document document,
        Func<Document, string> placeOf,
        OrderedDictionary<Document, Draft> drafts
    )
    {
        var (plan, graph) = (workspace.Plan(document), new JsonText(document.Text));
        foreach (var (node, path) in SubgraphsOf(plan))
        {
            var inner = plan.Top!.Members[node].Inner!;
            if (workspace.Library.Unsaved(path) is null && workspace.UnsavedParts(inner).Count == 0)
                continue;
            var part = workspace.Open(path);
            if (!drafts.ContainsKey(part))
                Gather(workspace, part, placeOf, drafts);
            if (drafts.TryGetValue(part, out var draft) && draft.Path != path)
                Point(graph, node, document.Path, draft.Path);
        }

        if (!drafts.ContainsKey(document) && (graph.Text != document.Text || workspace.Library.Unsaved(document.Path) is not null))
            drafts[document] = new(placeOf(document), graph.Text);
    }

    private static void Point(JsonText graph, string node, string from, string to)
    {
        var relative = Path.GetRelativePath(Path.GetDirectoryName(from)!, to).Replace('\\', '/');
        var keepsDot = $"{graph.Get("nodes", node, "type")}".StartsWith("./", StringComparison.Ordinal);
        graph.Set(["nodes", node, "type"], keepsDot ? $"./{relative}" : relative);
    }

    [GeneratedRegex(@"\.unsaved-?\d*\.json$")]
    private static partial Regex RescuedName();

    private sealed record Draft(string Path, string Text);
}
