using Wavegraph.Calibration.ReferencePath;
using Wavegraph.Io.Sources;
using Wavegraph.Localization.AngleDelay;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;
using Wavegraph.Signal.StaticRemoval;
using Wavegraph.Signal.Windows;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>What pruning saves angle-delay MUSIC on one core, on the windows of the mmwave example.</summary>
public sealed class MusicPruning : IWholeRun
{
    private static readonly (string Name, string Parameters)[] Searches =
    [
        ("unpruned", """{ "prune": false }"""),
        ("pruned", "{}"),
        ("pruned hard", """{ "pruneOverNoise": 30, "pruneNeighbours": 3 }"""),
    ];

    public IEnumerable<Figure> Measure()
    {
        var source = new InputSource { Input = Repository.PathOf("graphs/scenes/mmwave-crossing.json") };
        var frames = FeedOf(new NodeTest(source) { PluginFolders = [Path.Combine(Command.ToolFolder, "plugins")] }.Run(), source.Frames);
        var windows = Through(
            new FrameWindows { Length = 20, Hop = 10 },
            Through(new MovingTargetIndicator(), Through(new ReferencePathCalibration(), frames))
        );
        var site = windows.Header.GetSite();
        foreach (var (place, area) in new[] { ("the example's area", site.Area), ("an area of 20 by 20 m", new(-7, 13, 1, 21)) })
        {
            foreach (var (name, parameters) in Searches)
            {
                var feed = windows with { Header = windows.Header.WithPart(site with { Area = area }) };
                var best = Enumerable.Range(0, 10).Select(_ => Search(feed, parameters)).MinBy(record => record.Seconds)!;
                yield return new(
                    $"{place}, {name}, {best.Counts[0].Value / best.Received} delays",
                    1e6 * best.Seconds / best.Received,
                    "µs a window"
                );
            }
        }
    }

    private static Feed<T> FeedOf<T>(NodeTestResult result, Output<T> output)
        where T : class, IMessage => new(result.Header(output)!, result.Sent(output));

    private static Feed<T> Through<T>(Transform<CsiFrame, T> node, Feed<CsiFrame> feed)
        where T : class, IMessage => FeedOf(new NodeTest(node).Feed(node.In, feed.Header, feed.Messages).Run(), node.Out);

    // A graph of its own, because a node test wires the spectra too, and those cost time.
    private static NodeRecord Search(Feed<CsiWindow> windows, string parameters)
    {
        var graph = $$"""
            { "nodes": {
              "windows": { "type": "pruning.replay" },
              "music": { "type": "localization.angle-delay-music", "inputs": { "in": "windows" }, "parameters": {{parameters}} } } }
            """;
        NodeKind[] kinds = [NodeKind.Of(typeof(Replay), () => new Replay { Windows = windows }), NodeKind.Of(typeof(AngleDelayMusic))];
        using var run = new GraphRun(
            new Planner(new([], kinds), new(null)).PlanText(graph, "pruning.json", new()),
            new() { Parallelism = 1 }
        );
        run.RunAsync().GetAwaiter().GetResult();
        return run.Records[^1];
    }

    [Node("pruning.replay")]
    public sealed class Replay : Source<CsiWindow>
    {
        internal Feed<CsiWindow> Windows { get; init; } = null!;

        protected override Feed<CsiWindow> Read() => Windows;
    }
}
