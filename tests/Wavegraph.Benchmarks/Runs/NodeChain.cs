namespace Wavegraph.Benchmarks.Runs;

/// <summary>Messages through ten nodes that only pass them on.</summary>
public sealed class NodeChain : IWholeRun
{
    public IEnumerable<Figure> Measure() =>
        [new("ten trivial nodes", 10 * Chain.MessagesPerSecond() / 1e6, "million node-messages a second", Least: 10)];
}
