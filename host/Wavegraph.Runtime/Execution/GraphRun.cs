using System.Diagnostics;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Runtime.Execution;

/// <summary>One run of a plan. Its progress and records can be read while it goes.</summary>
internal sealed class GraphRun : IDisposable
{
    private readonly ManualResetEventSlim arrival = new();
    private readonly SortedDictionary<string, Plugin> plugins = new(StringComparer.Ordinal);
    private readonly Stopwatch clock = new();
    private readonly GraphOpener opener;
    private List<Stage>? stages;
    private SourceDriver? driver;

    public GraphRun(Plan plan, RunOptions options)
    {
        plan.Problems.ThrowOnErrors();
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
        return stages ??= opener.Open();
    }

    public async Task RunAsync()
    {
        var opened = Open();
        driver = new([.. opened.Where(stage => stage.IsSource)], Options, arrival);
        using (var pipeline = new Pipeline(opened, opener.Wires, Options))
            await pipeline.RunAsync(driver).ConfigureAwait(false);
        if (DisposeNodes() is { } failure)
            throw failure;
        clock.Stop();
    }

    public void Wake() => arrival.Set();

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

        DisposeNodes();
        Inputs.Dispose();
        arrival.Dispose();
    }

    private NodeFailedException? DisposeNodes()
    {
        NodeFailedException? first = null;
        foreach (var instance in opener.Created)
        {
            try
            {
                (instance.Node as IDisposable)?.Dispose();
            }
            catch (Exception error)
            {
                first ??= new(instance.Name, double.NaN, error);
            }
        }

        opener.Created.Clear();
        return first;
    }
}
