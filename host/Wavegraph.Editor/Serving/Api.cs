using Wavegraph.Editor.Editing;
using Wavegraph.Editor.Running;
using Wavegraph.Editor.Text;
using Wavegraph.Report.Page;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Serving;

/// <summary>What the page sends. Each call uses the members that it needs.</summary>
internal sealed record Call
{
    public string Document { get; init; } = "";

    /// <summary>The document that is run, where the page has stepped into one of its subgraphs.</summary>
    public string Root { get; init; } = "";

    public string Name { get; init; } = "";

    public bool Force { get; init; }

    public IReadOnlyList<string> Nodes { get; init; } = [];

    /// <summary>The scripts that the user has been shown, and has agreed to run.</summary>
    public IReadOnlyList<string> Scripts { get; init; } = [];

    public Edit? Edit { get; init; }

    public RunSettings? Settings { get; init; }
}

/// <summary>Answers the page's calls, one at a time.</summary>
internal sealed class Api(Workspace workspace) : IAsyncDisposable
{
    private const int MostEntries = 2000;

    private readonly Dictionary<Document, Runs> runs = [];

    // Runs write here, since the editor may write nowhere but in its own folders.
    private readonly string scratch = Path.Combine(workspace.Folders.Home, $".wavegraph-editor-{Guid.NewGuid():N}");

    public async Task<object?> Answer(string action, Call call)
    {
        workspace.FollowPlugins(catalog => runs.Values.Any(of => of.Latest is { IsActive: true } run && run.Run.Plan.Catalog == catalog));
        switch (action)
        {
            case "catalog":
                return Catalog();
            case "browse":
                return Browse(call.Name);
            case "new":
                return View(
                    call.Name.Length > 0
                        ? workspace.CopyShipped(call.Name)
                        : workspace.Create(workspace.Folders.Home, "untitled", Workspace.EmptyGraph)
                );
            case "rescued":
                return workspace.Rescued().Select(workspace.Folders.Short);
            case "restore":
                return View(workspace.Restore(workspace.Folders.Full(call.Name)));
            case "open":
                return View(workspace.Open(workspace.Folders.Full(call.Name)));
        }

        var (document, root) = (workspace[call.Document], workspace[call.Root.Length > 0 ? call.Root : call.Document]);
        var ofRoot = runs.TryGetValue(root, out var known) ? known : runs[root] = new(Path.Combine(scratch, root.Id));
        object Changed(Action change, IReadOnlyList<string>? selection = null)
        {
            change();
            var notice = ofRoot.Latest is { IsActive: true } active ? active.Follow(active.Settings.Plan(workspace, root)) : null;
            return new
            {
                Graph = View(document, root),
                Selection = selection,
                Notice = notice,
            };
        }

        switch (action)
        {
            case "view":
                return View(document, root);
            case "stepInto":
                return View(workspace.StepInto(document, call.Name));
            case "edit":
                return Changed(() => { }, GraphEditor.Apply(workspace, document, call.Edit!));
            case "undo":
                return Changed(document.Undo);
            case "redo":
                return Changed(document.Redo);
            case "reload":
                return Changed(document.Reload);
            case "save":
                return Changed(() => workspace.Save(call.Force ? document : root, call.Name.Length > 0 ? call.Name : null, call.Force));
            case "copy":
                return workspace.Plan(document).Top is { } scope
                    ? Clipboard.Copy(new JsonText(document.Text), call.Nodes, Arrangement.Of(document, scope)).Text
                    : "";
            case "settings":
                return ofRoot.Settings = (call.Settings ?? ofRoot.Settings) with { Probed = ofRoot.Settings.Probed };
            case "check":
                return Check(root, ofRoot.Settings).Select(GraphView.Problem);
            case "scripts":
                return Scripts.Of(ofRoot.Settings.Plan(workspace, root)).Except(ofRoot.AllowedScripts);
            case "run":
                document.EndGesture();
                ofRoot.AllowedScripts.UnionWith(call.Scripts);
                await ofRoot.Start(workspace, root, isStepping: call.Name == "step");
                return ofRoot.Status();
            case "steer":
                ofRoot.Latest?.Steer(call.Name);
                return ofRoot.Status();
            case "status":
                document.Watch();
                return new
                {
                    document.Revision,
                    Plugins = workspace.Plugins.Revision,
                    HasConflict = document.ChangedOnDisk,
                    Run = ofRoot.Status(),
                };
            case "probe":
                ofRoot.Settings.Probed.Add(call.Name);
                return Runs.Draw(ofRoot.Latest?.Recording(call.Name) ?? []);
            case "floor":
                return Runs.Draw((call.Name == "before" ? ofRoot.Before : ofRoot.Latest)?.Floor() ?? []);
            case "command":
                return ReportPage.CommandLine((ofRoot.Latest?.Settings ?? ofRoot.Settings).Command(workspace, root));
            case "file" when ofRoot.LastGood is { } good && good.Files.Contains(call.Name):
                return new FileInfo(Path.Combine(good.Folder, call.Name));
            case "file" when ofRoot.Recordings.Contains(call.Name):
                return new FileInfo(workspace.Folders.Full(call.Name));
            default:
                throw new InputException($"There is no such thing to {action}.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var ofDocument in runs.Values)
            await ofDocument.DisposeAsync();
        workspace.Plugins.Dispose();
        if (Directory.Exists(scratch))
            Directory.Delete(scratch, recursive: true);
    }

    private object View(Document document, Document? root = null) => GraphView.Of(workspace, document, root ?? document);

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
                    node.Help,
                    node.Remarks,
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
                .Documents.Where(document => document.IsEdited || runs.GetValueOrDefault(document)?.Latest is not null)
                .Select(document => new { document.Id, Path = workspace.Folders.Short(document.Path) }),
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

    /// <summary>
    /// The problems that only opening the input shows, as <c>validate --input</c> finds them. A live address is left alone, and so
    /// is a graph with scripts, which would start with nobody having asked for a run.
    /// </summary>
    private IReadOnlyList<Problem> Check(Document document, RunSettings settings)
    {
        var plan = workspace.Plan(document, new());
        if (plan.Problems.HasErrors || Scripts.Of(plan).Count > 0 || Address.Is(settings.Input))
            return [];
        try
        {
            // Stopped from the start, so that no node waits for a radio or a broker.
            var options = new RunOptions { Guard = workspace.Folders.DemandReadable, Drain = new(canceled: true) };
            using var run = new GraphRun(settings.Plan(workspace, document), options);
            run.Open();
            return [];
        }
        catch (NodeFailedException error) when (error.GetBaseException() is OperationCanceledException)
        {
            return [];
        }
        catch (Exception error) when (error is GraphException or NodeFailedException)
        {
            return EditorRun.ProblemsOf(error);
        }
    }
}
