using System.Diagnostics;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Runtime.Execution;

/// <summary>Creates and opens a plan's nodes in order, passing headers down the wires and checking them on the way.</summary>
internal sealed class GraphOpener(GraphRun run)
{
    private readonly Dictionary<PlannedNode, Stage> stages = [];
    private readonly HashSet<Wire> wired = [.. run.Plan.Nodes.SelectMany(node => node.Inputs.Values)];
    private readonly Problems problems = new();

    /// <summary>Every node object made so far, which must be disposed whether or not opening succeeds.</summary>
    public HashSet<NodeInstance> Created { get; } = [];

    public int Wires { get; private set; }

    public Stage StageOf(PlannedNode node) => stages[node];

    /// <summary>Opens these nodes, for the first time or in place of their earlier selves, and gives every stage.</summary>
    public List<Stage> Open(IEnumerable<NodeRecord> records)
    {
        try
        {
            foreach (var record in records)
            {
                var stage = Open(record);
                if (stages.TryGetValue(record.Node, out var earlier))
                    stage.Succeed(earlier);
                stages[record.Node] = stage;
            }
        }
        catch (NodeFailedException) when (problems.HasErrors)
        {
            // An unmet need upstream is the likelier cause, and is reported below.
        }

        problems.ThrowOnErrors();
        return [.. run.Records.Select(record => stages[record.Node])];
    }

    private Stage Open(NodeRecord record)
    {
        var node = record.Node;
        var began = Stopwatch.GetTimestamp();
        try
        {
            var inlets = new List<Inlet>();
            var arriving = node.Description.Inputs.Select((port, index) => Arriving(node, port, index, inlets)).ToList();
            var isWired = node.Description.Outputs.Select(port => wired.Contains(new(node, port))).ToList();
            var copies = new NodeInstance[node.Description.Stateless && inlets.Count == 1 ? run.Options.Parallelism : 1];
            var context = new RunningContext(run, record);
            for (var i = 0; i < copies.Length; i++)
            {
                Created.Add(copies[i] = new(node));
                copies[i].Open(context, arriving, isWired);
            }

            if (node.Kind.Plugin is { } plugin)
                run.Used(plugin);
            if (arriving.Count > 0 && Array.Exists(copies[0].Outputs, output => output.Feed is not null))
                throw new InvalidOperationException("Only a node with no inputs can play a feed. Use Send.");
            int[] wires =
            [
                .. copies[0].Outputs.Select(output => output is { IsWired: true, OmittedBecause: null } ? Wires++ : Stage.Unwired),
            ];
            return new(record, copies, inlets, wires, run.Options.JoinBytes);
        }
        catch (Exception error)
        {
            throw new NodeFailedException(node.Name, null, error);
        }
        finally
        {
            record.AddTimeSince(began);
        }
    }

    private StreamHeader? Arriving(PlannedNode node, PortDescription port, int index, List<Inlet> inlets)
    {
        if (!node.Inputs.TryGetValue(port.Name, out var wire))
            return null;
        var from = stages[wire.Node];
        var outlet = wire.Node.Description.Outputs.TakeWhile(other => other != wire.Port).Count();
        var output = from.Copies[0].Outputs[outlet];
        if (output.OmittedBecause is { } reason)
            return port.Optional ? null : throw new InputException(reason);
        if (!PortDescription.Fit(output.Header.PortType ?? PortDescription.Any, port.Type))
            throw new InputException(
                $"Input '{port.Name}' takes {port.Type}, and '{wire}' gives {output.Header.PortType}. Wire it to a port that gives {port.Type}."
            );
        inlets.Add(new(index, from.OutputWires[outlet], from));
        return SignalFacts.Arriving(output.Header, node, port, run.Plan.Catalog, problems);
    }
}
