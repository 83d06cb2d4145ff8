using System.Diagnostics;
using Newtonsoft.Json;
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
    private readonly Queue<Handover> waiting = [];
    private readonly List<ParameterChange> changes = [];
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

    /// <summary>The parameters that were changed on the way. The plan keeps those that the run started with.</summary>
    public IReadOnlyList<ParameterChange> Changes => changes;

    public bool WasCutShort => driver?.WasCutShort ?? false;

    /// <summary>From 0 to 1, or null where the end is unknown, as it is for a live input.</summary>
    public double? Progress => StatedProgress ?? Inputs.Progress;

    public double? StatedProgress { get; set; }

    /// <summary>Whether a node listens to the outside world, so that the run cannot be repeated.</summary>
    public bool IsLive { get; set; }

    /// <summary>Opens every node, which checks the graph against the real input. No data flows yet.</summary>
    public List<Stage> Open()
    {
        clock.Start();
        return stages ??= opener.Open();
    }

    public async Task RunAsync()
    {
        driver = new([.. Open().Where(stage => stage.IsSource)], Options, arrivals);
        Options.Folder?.Start();
        foreach (var change in Options.Changes)
        {
            driver.SuspendAt(change.Position);
            await RunUntilSuspended().ConfigureAwait(false);
            if (!driver.HasEnded)
                Change(change.Parameters);
        }

        driver.SuspendAt(null);
        while (!driver.HasEnded)
            await RunUntilSuspended().ConfigureAwait(false);

        lock (waiting)
        {
            Abandon([.. waiting.SelectMany(handover => handover.Successors.Values).SelectMany(copies => copies)]);
            if (Dispose([.. opener.Created]) is { } failure)
                throw failure;
        }

        clock.Stop();
    }

    /// <summary>The values of an edited node that differ from those that it runs with.</summary>
    public JObject Differences(PlannedNode running, IEnumerable<KeyValuePair<string, JToken>> edited)
    {
        lock (waiting)
        {
            return new(
                from value in edited
                where !JToken.DeepEquals(value.Value, opener.ParametersOf(running)[value.Key])
                select new JProperty(value.Key, value.Value)
            );
        }
    }

    /// <summary>
    /// Gives nodes new parameters while the rest keeps running, and names those that start afresh. Each finishes what it holds
    /// first. A change that cannot be made throws, and changes nothing.
    /// </summary>
    public List<string> Change(IReadOnlyDictionary<string, JObject> parameters)
    {
        lock (waiting)
        {
            if (driver is null or { HasEnded: true })
                throw new InputException("No data is flowing.");
            var running = opener.Created.ToList();
            try
            {
                var handover = opener.OpenSuccessors(parameters);
                waiting.Enqueue(handover);
                driver.IsSuspended = true;
                Wake();
                return
                [
                    .. handover.Successors.Keys.Select(stage => stage.Record.Node).Where(node => !node.IsTap).Select(node => node.Name),
                ];
            }
            catch
            {
                Abandon([.. opener.Created.Except(running)]);
                throw;
            }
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

        lock (waiting)
            Dispose([.. opener.Created]);
        Inputs.Dispose();
    }

    private async Task RunUntilSuspended()
    {
        lock (waiting)
        {
            driver!.IsSuspended = false;
            while (waiting.TryDequeue(out var handover))
                HandOver(handover);
        }

        using var pipeline = new Pipeline(stages!, opener.Wires, Options);
        await pipeline.RunAsync(driver).ConfigureAwait(false);
    }

    // Between two pipelines no node is running. One more tick carries what the retiring nodes still hold.
    private void HandOver(Handover handover)
    {
        var tick = new Tick(Pipeline.ReadersOf(stages!, opener.Wires), stages!.Count);
        foreach (var stage in stages.Where(stage => !stage.IsSource))
            stage.Process(tick, isRetiring: handover.Successors.ContainsKey(stage));
        if (Dispose([.. handover.Successors.Keys.SelectMany(stage => stage.Copies)]) is { } failure)
            throw failure;
        foreach (var (stage, copies) in handover.Successors)
        {
            stage.HandOverTo(copies);
            var name = stage.Record.Node.Name;
            foreach (var (parameter, value) in handover.Parameters.GetValueOrDefault(name) ?? [])
                stage.Record.Note($"{name}.{parameter} became {value!.ToString(Formatting.None)} after {SignalSeconds:0.#} s.");
        }

        changes.Add(new(SignalSeconds, driver!.Position, handover.Parameters));
    }

    private void Abandon(List<NodeInstance> unused)
    {
        Dispose(unused);
        foreach (var file in unused.SelectMany(instance => instance.Context.Files))
            Options.Folder?.Discard(file);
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
