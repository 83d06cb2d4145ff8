using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Editing;
using Wavegraph.Report;
using Wavegraph.Report.Recording;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Editor.Running;

/// <summary>A run that the editor steers, on the same runtime as the command line's, with a recorder on every wire.</summary>
internal sealed class EditorRun : IAsyncDisposable
{
    // What each wire that the graph does not show may keep, and all of them together.
    private const int WireBytes = 120_000,
        AllWiresBytes = 12_000_000;

    // The share of the run's time for recording all wires, and as much again for those that the user has looked at.
    private const double TimeShare = 0.04;

    private readonly CancellationTokenSource drain = new(),
        abort = new();
    private readonly Dictionary<Wire, Recorder> recorders;
    private readonly Dictionary<string, JObject> refused = [];
    private readonly OutputFolder outputs;
    private readonly Folders folders;
    private readonly Pace pace;
    private volatile bool hasOpened,
        wasPaused;

    public EditorRun(
        Plan plan,
        RunSettings settings,
        string folder,
        IReadOnlyList<string> command,
        Folders folders,
        bool isStepping,
        IReadOnlyCollection<string>? probed = null,
        bool allowScripts = false
    )
    {
        plan.Problems.ThrowOnErrors();
        (Settings, Folder, Command, pace) = (settings, folder, command, new(settings.IsRealSpeed));
        this.folders = folders;

        // An output that nothing reads is left alone until it is probed: a source would decode it only to be watched.
        List<Wire> watched = [.. (probed ?? []).Select(name => Find(plan, name)).OfType<Wire>()];
        var wires = plan
            .Nodes.SelectMany(node => node.Wires)
            .Concat(
                plan.Nodes.Where(node => node.Description is { Inputs.Count: > 0, Outputs.Count: > 0 })
                    .Select(node => new Wire(node, node.Description.Outputs[0]))
            )
            .Union(watched)
            .ToList();
        var report = new RunReport(plan);
        recorders = new(report.Recorders);
        foreach (var wire in wires.Where(wire => !recorders.ContainsKey(wire)))
            recorders[wire] = Recorder.Tap(
                plan,
                wire,
                wire.ToString(),
                Math.Min(WireBytes, AllWiresBytes / wires.Count),
                TimeShare / (watched.Contains(wire) ? watched.Count : wires.Count)
            );

        outputs = new(folder) { JournalFolder = folders.Recordings };
        Run = new(
            plan,
            new()
            {
                Seed = settings.Seed,
                Folder = outputs,
                Drain = drain.Token,
                Abort = abort.Token,
                Horizon = pace.Horizon,
                Guard = folders.DemandReadable,
                AllowScripts = allowScripts,
                OnAnnouncement = line => News.Announced(line, Run!),
                OnRepeatedWarning = News.RaisedAgain,
            }
        );
        Completion = Task.Run(() => Execute(report, isStepping));
    }

    public GraphRun Run { get; }

    public RunSettings Settings { get; }

    public string Folder { get; }

    public IReadOnlyList<string> Command { get; }

    public Task Completion { get; }

    public LiveNews News { get; } = new();

    /// <summary>What its user did to it on the way, which no command line does.</summary>
    public List<string> Interventions =>
        [
            .. from change in Run.Changes.ToList()
            from node in change.Parameters
            from value in node.Value.Properties()
            select $"{node.Key}.{value.Name} became {GraphView.TextOf(value.Value)} at {change.Seconds:0.0} s",
            .. Run.WasCutShort ? new[] { $"it was stopped at {Run.SignalSeconds:0.0} s" } : [],
        ];

    public IReadOnlyList<string> Files { get; private set; } = [];

    /// <summary>The files that it has recorded to, which stay whatever becomes of the run.</summary>
    public IEnumerable<string> Recordings => outputs.Journals.Select(folders.Short);

    public IReadOnlyList<Problem> Failures { get; private set; } = [];

    public bool IsActive => !Completion.IsCompleted;

    /// <summary>Whether its nodes are still opening, as they are until a live input is heard.</summary>
    public bool IsOpening => IsActive && !hasOpened;

    public string State =>
        IsActive
            ? (
                drain.IsCancellationRequested ? "stopping"
                : hasOpened && pace.IsPaused ? "paused"
                : "running"
            )
        : Failures.Count > 0 ? "failed"
        : "done";

    /// <summary>What a failure to open or to run says, and of which node.</summary>
    public static IReadOnlyList<Problem> ProblemsOf(Exception error) =>
        error switch
        {
            GraphException graph => graph.Problems,
            NodeFailedException { InnerException: InputException mistake } failed => [new(new("run"), failed.Node, mistake.Message)],
            _ => [new(new("run"), (error as NodeFailedException)?.Node, error.Message)],
        };

    public void Steer(string action)
    {
        wasPaused = action is "pause" or "step";
        if (wasPaused)
            News.Paused(Run);
        else
            News.Resumed(Run);
        if (action == "pause")
            pace.Pause(Run.SignalSeconds);
        else if (action == "step")
            pace.Step(Run.SignalSeconds);
        else if (action == "resume")
            pace.Resume(Run.SignalSeconds);
        else
            (drain.IsCancellationRequested ? abort : drain).Cancel();
    }

    /// <summary>The recording of a wire, by its name in the graph, or null where it has none. Things on the floor come with the truth.</summary>
    public List<Recorded>? Recording(string name)
    {
        if (Find(Run.Plan, name) is not { } wire || !recorders.TryGetValue(wire, out var recorder))
            return null;
        List<Recorded> own = [.. recorder.Read().Select(panel => panel with { Name = name })];
        return own.Exists(panel => panel.All is [{ View: FloorPlanView }, ..])
            ? [.. recorders.Values.Where(other => other.IsReference && other != recorder).SelectMany(other => other.Read()), .. own]
            // A route has no messages, and lies in the header.
            : [.. own.Select(panel => panel.All.Count > 0 || !panel.IsReference ? panel with { Backdrop = [] } : panel)];
    }

    /// <summary>What the report's floor plan has.</summary>
    public List<Recorded> Floor() =>
        [
            .. Run
                .Plan.Shown.Where(shown => recorders.ContainsKey(shown.Wire))
                .SelectMany(shown => recorders[shown.Wire].Read())
                .Where(panel => panel.All is [] or [{ View: FloorPlanView }, ..]),
        ];

    /// <summary>Lets the run follow an edit, and says what came of that.</summary>
    public string? Follow(Plan edited)
    {
        var running = Run.Plan.Nodes.Where(node => !node.IsTap).ToList();
        static string Shape(PlannedNode node) =>
            $"{node.Name} {node.Description.Type} {string.Join(' ', node.Inputs.Keys)} {string.Join(' ', node.Wires)}";
        if (!IsActive || IsOpening || edited.Problems.HasErrors)
            return null;
        if (edited.Catalog != Run.Plan.Catalog)
            return "The plugins have been reloaded, so changes take effect in the next run.";
        if (Scripts.Of(edited).Except(Scripts.Of(Run.Plan)).Any())
            return "Another script takes effect in the next run.";
        if (!running.Select(Shape).SequenceEqual(edited.Nodes.Select(Shape)))
            return "New nodes and wires take effect in the next run.";
        var changes = running
            .Zip(edited.Nodes)
            .ToDictionary(pair => pair.First.Name, pair => Run.Differences(pair.First, pair.Second.Parameters));

        // A refused value stays in the graph, and must not hold up changes to other nodes.
        changes = changes
            .Where(node => node.Value.Count > 0 && !JToken.DeepEquals(node.Value, refused.GetValueOrDefault(node.Key)))
            .ToDictionary();
        try
        {
            return changes.Count == 0
                ? null
                : $"Restarted {string.Join(", ", Run.Change(changes).Select(GraphNodeOf).Distinct())}. The rest keeps running.";
        }
        catch (Exception error) when (error is InputException or GraphException or NodeFailedException)
        {
            foreach (var (node, values) in changes)
                refused[node] = values;
            return $"{Wording.ForPage(ProblemsOf(error)[0].Message)} This run goes on as it was.";
        }
    }

    public async ValueTask DisposeAsync()
    {
        await abort.CancelAsync();
        await Completion;
        drain.Dispose();
        abort.Dispose();
        if (Directory.Exists(Folder))
            Directory.Delete(Folder, recursive: true);
    }

    private static Wire? Find(Plan plan, string name) => new Wiring(new()).Find(plan.Top!, new(name, new("")));

    private static string GraphNodeOf(string name) => name.Split('/')[0];

    private async Task Execute(RunReport report, bool isStepping)
    {
        try
        {
            using (outputs)
            using (Run)
            {
                Run.Open();
                if (!wasPaused)
                    Steer(isStepping ? "step" : "resume");
                hasOpened = true;
                await Run.RunAsync();
                report.Write(Run, outputs, Command);
                Files = Receipt.Publish(Run, outputs, Command);
            }
        }
        catch (Exception error)
        {
            Failures = error is OperationCanceledException ? [new(new("run"), null, "It was aborted.")] : ProblemsOf(error);
        }
    }
}
