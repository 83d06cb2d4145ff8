using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>What the runtime itself costs: messages through ten nodes that only pass them on.</summary>
public sealed class NodeChain : IWholeRun
{
    private const int Nodes = 10,
        Messages = 10_000_000;

    public IEnumerable<Figure> Measure()
    {
        var links = Enumerable.Range(1, Nodes).Select(i => $$""" "n{{i}}": { "type": "chain.pass", "inputs": { "in": "n{{i - 1}}" } } """);
        var graph = $$"""{ "nodes": { "n0": { "type": "chain.repeat" }, {{string.Join(',', links)}} } }""";
        var plan = new Planner(new([], [NodeKind.Of(typeof(Repeat)), NodeKind.Of(typeof(Pass))]), new(null)).PlanText(
            graph,
            "chain.json",
            new()
        );
        var best = Enumerable
            .Range(0, 3)
            .Min(_ =>
            {
                using var run = new GraphRun(plan, new());
                run.RunAsync().GetAwaiter().GetResult();
                return run.Records[^1].Received == Messages ? run.Seconds : throw new InvalidOperationException("Messages were lost.");
            });
        yield return new("ten trivial nodes", (double)Nodes * Messages / best / 1e6, "million node-messages a second", Least: 10);
    }

    [PortType("token")]
    public sealed class Token : IMessage;

    [Node("chain.repeat")]
    public sealed class Repeat : Source<Token>
    {
        protected override Feed<Token> Read() =>
            new(StreamHeader.Empty, Enumerable.Range(0, Messages).Select(i => new Timed<Token>(i, new())));
    }

    [Node("chain.pass")]
    public sealed class Pass : Transform<Token, Token>
    {
        protected override void Process(Token message, Output<Token> output) => output.Send(message);
    }
}
