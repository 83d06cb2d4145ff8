using System.Diagnostics;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Runtime.Execution;

/// <summary>One run of a plan. Its progress and records can be read while it goes.</summary>
internal sealed class GraphRun : IDisposable
{
    private readonly Arrivals arrivals = new();
    private readonly SortedDictionary<string, Plugin> plugins = new(StringComparer.Ordinal);
    private readonly Dictionary<PlannedNode, OrderedDictionary<string, JToken>> restarts = [];
    private readonly Stopwatch clock = new();
    private readonly GraphOpener opener;
    private List<Stage>? stages;
    private SourceDriver? driver;

    public GraphRun(Plan plan, RunOptions options)
    {
        plan.Problems.ThrowOnErrors();
        if (!options.AllowScripts)
            Scripts.Refuse(plan);
        (Plan, Options) = (plan, options);
        Records = [.. plan.Nodes.Select(node => new NodeRecord(node))];
        opener = new(this);
    }

    public Plan Plan { get; }

    public RunOptions Options { get; }

    public IReadOnlyList<NodeRecord> Records { get; }

    public InputFiles Inputs { get; } = new();

    public IEnumerable<Plugin> Plugins => plugins.Values;

    public IEnumerable<NodeMessage> Warnings => Records.SelectMany(record => record.Warnings);

    public IEnumerable<NodeMessage> Notes => Records.SelectMany(record => record.Notes);

    public IEnumerable<Finding> Findings => Records.SelectMany(record => record.Findings);

    /// <summary>How long the run has taken, opening included.</summary>
    public double Seconds => clock.Elapsed.TotalSeconds;

    /// <summary>How many seconds of signal the sources have read.</summary>
    public double SignalSeconds => driver?.Duration ?? 0;

    public bool WasCutShort => driver?.WasCutShort ?? false;

    /// <summary>From 0 to 1, or null where the end is unknown, as it is for a live input.</summary>
    public double? Progress => StatedProgress ?? Inputs.Progress;

    public double? StatedProgress { get; set; }

    /// <summary>Opens every node, which checks the graph against the real input. No data flows yet.</summary>
    public List<Stage> Open()
    {
        clock.Start();
        return stages ??= opener.Open(Records);
    }

    public async Task RunAsync()
    {
        driver = new([.. Open().Where(stage => stage.IsSource)], Options, arrivals);
        do
        {
            ApplyRestarts();
            using var pipeline = new Pipeline(stages!, opener.Wires, Options);
            await pipeline.RunAsync(driver).ConfigureAwait(false);
        } while (!driver.HasEnded);

        if (Dispose([.. opener.Created]) is { } failure)
            throw failure;
        clock.Stop();
    }

    /// <summary>
    /// Gives nodes new parameters while the sources keep running. They and the nodes after them start afresh, and so do
    /// their files. It gives their names, or null where one of them is a source or has had all its input already.
    /// </summary>
    public IReadOnlyList<string>? Restart(IReadOnlyDictionary<PlannedNode, OrderedDictionary<string, JToken>> changes)
    {
        lock (restarts)
        {
            var affected = WithFollowers(changes.Keys);
            if (
                driver is null or { HasEnded: true }
                || affected.Exists(record => !record.Node.IsTap && !opener.StageOf(record.Node).CanRestart)
            )
                return null;
            foreach (var (node, parameters) in changes)
                restarts[node] = parameters;
            driver.IsSuspended = true;
            Wake();
            return [.. affected.Where(record => !record.Node.IsTap).Select(record => record.Node.Name)];
        }
    }

    public void Wake() => arrivals.Ring();

    public void Used(Plugin plugin)
    {
        lock (plugins)
            plugins[plugin.Name] = plugin;
    }

    public void Dispose()
    {
        // The run has failed if anything is left to dispose, and that first failure is the one to report.
        try
        {
            driver?.Dispose();
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            Debug.WriteLine(error);
        }

        Dispose([.. opener.Created]);
        Inputs.Dispose();
    }

    private List<NodeRecord> WithFollowers(IEnumerable<PlannedNode> nodes)
    {
        var reached = nodes.ToHashSet();
        return
        [
            .. Records.Where(record =>
                reached.Contains(record.Node)
                || (record.Node.Inputs.Values.Any(wire => reached.Contains(wire.Node)) && reached.Add(record.Node))
            ),
        ];
    }

    // Between two pipelines no node is running, so any can be replaced.
    private void ApplyRestarts()
    {
        lock (restarts)
        {
            driver!.IsSuspended = false;
            if (restarts.Count == 0)
                return;
            var earlier = restarts.Keys.ToDictionary(node => node, node => new OrderedDictionary<string, JToken>(node.Parameters));
            try
            {
                Reopen(restarts);
            }
            catch (NodeFailedException refusal) when (refusal.InnerException is InputException mistake)
            {
                // A value that only the signal rules out must not end a live run.
                Reopen(earlier);
                Records.First(record => record.Node.Name == refusal.Node).Warn($"The change was not taken up. {mistake.Message}");
            }

            restarts.Clear();
        }
    }

    private void Reopen(Dictionary<PlannedNode, OrderedDictionary<string, JToken>> changes)
    {
        var affected = WithFollowers(changes.Keys);
        if (Dispose([.. affected.SelectMany(record => opener.StageOf(record.Node).Copies).Where(opener.Created.Contains)]) is { } failure)
            throw failure;
        foreach (var record in affected)
        {
            while (record.Files.TryTake(out var file))
                Options.Folder?.Discard(file);
            if (!changes.TryGetValue(record.Node, out var parameters))
                continue;
            foreach (var (name, value) in parameters)
                record.Node.Parameters[name] = value;
            record.Note($"'{record.Node.Name}' was restarted {SignalSeconds:0.#} s into the run, and the outputs after it start there.");
        }

        stages = opener.Open(affected);
    }

    private NodeFailedException? Dispose(List<NodeInstance> instances)
    {
        NodeFailedException? first = null;
        foreach (var instance in instances)
        {
            opener.Created.Remove(instance);
            try
            {
                (instance.Node as IDisposable)?.Dispose();
            }
            catch (Exception error)
            {
                first ??= new(instance.Name, double.NaN, error);
            }
        }

        return first;
    }
}
