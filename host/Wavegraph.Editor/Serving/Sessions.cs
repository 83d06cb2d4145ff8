using Newtonsoft.Json;
using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Rooms;
using Wavegraph.Editor.Running;

namespace Wavegraph.Editor.Serving;

/// <summary>A document on the way from the graph that runs to the one on the canvas, and the node that was stepped into to reach it.</summary>
internal sealed record TrailStep(string Id, string Node);

/// <summary>A request about the document on the canvas.</summary>
internal record DocumentRequest
{
    [JsonRequired]
    public string Document { get; init; } = "";

    public IReadOnlyList<TrailStep> Trail { get; init; } = [];
}

/// <summary>A request about one thing of that document: a node, a wire, a file or a button.</summary>
internal sealed record NamedRequest : DocumentRequest
{
    public string Name { get; init; } = "";
}

/// <summary>What a request is about. The root is the document that runs, and the owners lead from it to the one on the canvas.</summary>
internal sealed record Session(Workspace Workspace, Document Document, Document Root, IReadOnlyList<Owner> Owners, Runs Runs)
{
    public History History => new(Root.Visited);

    public object View() => GraphView.Of(Workspace, Document, Owners);

    public object? RunStatus() => Runs.Status(Runs.IsOutdated(Workspace, Root));
}

/// <summary>The graph that the page should go to, and whether to its room.</summary>
internal sealed record Opened(string Id, bool IsRoom);

/// <summary>The runs and the room of each graph.</summary>
internal sealed class Sessions(Workspace workspace) : IAsyncDisposable
{
    private readonly Dictionary<Document, Runs> runs = [];

    public Dictionary<Document, Room> Rooms { get; } = [];

    public Session Of(DocumentRequest request)
    {
        List<Owner> owners = [.. request.Trail.Zip(request.Trail.Skip(1), (outer, inner) => new Owner(workspace[outer.Id], inner.Node))];
        var document = workspace[request.Document];
        var root = owners is [var first, ..] ? first.Graph : document;
        root.Visited.UnionWith([document, .. owners.Select(owner => owner.Graph)]);
        if (!runs.TryGetValue(root, out var ofRoot))
            runs[root] = ofRoot = new(Path.Combine(workspace.Folders.Scratch, root.Id));
        return new(workspace, document, root, owners, ofRoot);
    }

    /// <summary>A site or a walk opens as the room of a graph.</summary>
    public Opened Open(Document document)
    {
        if (Room.SiteOf(document) is not { } site)
            return new(document.Id, IsRoom: false);
        if (Rooms.FirstOrDefault(open => open.Value.Site.Path == site).Key is not { } graph)
            Rooms[graph = workspace.CopyShipped(Room.FirstGraph)] = new(workspace, graph, site);
        return new(graph.Id, IsRoom: true);
    }

    public bool HasRun(Document document) => runs.GetValueOrDefault(document)?.Latest is not null;

    /// <summary>A graph, and those of its subgraphs and its room's files that are not open elsewhere too.</summary>
    public List<Document> Own(Document root)
    {
        var (parts, elsewhere) = (
            workspace.PartsOf(workspace.Plan(root).Top),
            Rooms.Where(room => room.Key != root).SelectMany(room => room.Value.Documents)
        );
        return
        [
            root,
            .. root.Visited.Union(parts).Where(part => part != root && part.Visited.Count == 0),
            .. Rooms.GetValueOrDefault(root)?.Documents.Except(elsewhere) ?? [],
        ];
    }

    /// <summary>Ends a graph's run, and drops its own documents with whatever is unsaved in them.</summary>
    public async Task Close(Document root)
    {
        workspace.Close(Own(root));
        Rooms.Remove(root);
        if (runs.Remove(root, out var ofRoot))
            await ofRoot.DisposeAsync();
    }

    /// <summary>Takes up changed plugins, and keeps the code that a run is using.</summary>
    public void FollowPlugins() =>
        workspace.FollowPlugins(catalog => runs.Values.Any(of => of.Latest is { IsActive: true } run && run.Run.Plan.Catalog == catalog));

    public async ValueTask DisposeAsync()
    {
        foreach (var ofDocument in runs.Values)
            await ofDocument.DisposeAsync();
        workspace.Plugins.Dispose();
        if (Directory.Exists(workspace.Folders.Scratch))
            Directory.Delete(workspace.Folders.Scratch, recursive: true);
    }
}
