using Newtonsoft.Json;
using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Running;

namespace Wavegraph.Editor.Serving;

/// <summary>A request about the document on the canvas.</summary>
internal record DocumentRequest
{
    [JsonRequired]
    public string Document { get; init; } = "";

    /// <summary>The document that is run, where the page has stepped into one of its subgraphs.</summary>
    public string Root { get; init; } = "";
}

/// <summary>A request about one thing of that document: a node, a wire, a file or a button.</summary>
internal sealed record NamedRequest : DocumentRequest
{
    public string Name { get; init; } = "";
}

/// <summary>What a request is about.</summary>
internal sealed record Session(Workspace Workspace, Document Document, Document Root, Runs Runs)
{
    public object View() => GraphView.Of(Workspace, Document, Root);
}

/// <summary>The runs of each document.</summary>
internal sealed class Sessions(Workspace workspace) : IAsyncDisposable
{
    private readonly Dictionary<Document, Runs> runs = [];

    // Runs write here, since the editor may write nowhere but in its own folders.
    private readonly string scratch = Path.Combine(workspace.Folders.Home, $".wavegraph-editor-{Guid.NewGuid():N}");

    public Session Of(DocumentRequest request)
    {
        var (document, root) = (workspace[request.Document], workspace[request.Root.Length > 0 ? request.Root : request.Document]);
        if (!runs.TryGetValue(root, out var ofRoot))
            runs[root] = ofRoot = new(Path.Combine(scratch, root.Id));
        return new(workspace, document, root, ofRoot);
    }

    public bool HasRun(Document document) => runs.GetValueOrDefault(document)?.Latest is not null;

    /// <summary>Takes up changed plugins, and keeps the code that a run is using.</summary>
    public void FollowPlugins() =>
        workspace.FollowPlugins(catalog => runs.Values.Any(of => of.Latest is { IsActive: true } run && run.Run.Plan.Catalog == catalog));

    public async ValueTask DisposeAsync()
    {
        foreach (var ofDocument in runs.Values)
            await ofDocument.DisposeAsync();
        workspace.Plugins.Dispose();
        if (Directory.Exists(scratch))
            Directory.Delete(scratch, recursive: true);
    }
}
