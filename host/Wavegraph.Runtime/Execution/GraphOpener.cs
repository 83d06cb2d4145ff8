using System.Diagnostics;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Runtime.Execution;

/// <summary>Creates and opens a plan's nodes in order, passing headers down the wires and checking them on the way.</summary>
internal sealed class GraphOpener(GraphRun run)
{
    private readonly Dictionary<PlannedNode, Stage> stages = [];
    private readonly HashSet<Wire> wired = [.. run.Plan.Nodes.SelectMany(node => node.Wires)];
    private readonly RunClock clock = new();

    // The last to have opened in each node's place, which may still wait for its turn.
    private Dictionary<PlannedNode, NodeInstance> newest = [];

    /// <summary>Every node object made so far, which must be disposed whether or not opening succeeds.</summary>
    public HashSet<NodeInstance> Created { get; } = [];

    public int Wires { get; private set; }

    public IReadOnlyDictionary<string, JToken> ParametersOf(PlannedNode node) => newest[node].Parameters;

    public List<Stage> Open()
    {
        Checked(problems =>
        {
            foreach (var record in run.Records)
            {
                var copies = Open(record, record.Node.Parameters, problems);
                int[] wires =
                [
                    .. copies[0].Outputs.Select(output => output is { IsWired: true, OmittedBecause: null } ? Wires++ : Stage.Unwired),
                ];
                stages[record.Node] = new(record, copies, Inlets(record.Node), wires, run.Options.JoinBytes);
            }
        });
        return [.. run.Records.Select(record => stages[record.Node])];
    }

    /// <summary>
    /// Opens successors for the nodes with new parameters, and for those whose inputs then get another header. The running
    /// nodes are not touched, so a refusal changes nothing.
    /// </summary>
    public Handover OpenSuccessors(IReadOnlyDictionary<string, JObject> changes)
    {
        var (handover, before) = (new Handover(changes, []), newest);
        newest = new(before);
        try
        {
            Checked(problems =>
            {
                foreach (var stage in run.Records.Select(record => stages[record.Node]))
                {
                    var node = stage.Record.Node;
                    if (changes.ContainsKey(node.Name) || node.Wires.Any(wire => Matters(wire, node, before)))
                        handover.Successors[stage] = OpenSuccessor(stage, changes.GetValueOrDefault(node.Name) ?? [], problems);
                }
            });
            return handover;
        }
        catch
        {
            newest = before;
            throw;
        }
    }

    private static void Checked(Action<Problems> open)
    {
        var problems = new Problems();
        try
        {
            open(problems);
        }
        catch (NodeFailedException) when (problems.HasErrors)
        {
            // An unmet need upstream is the likelier cause, and is reported below.
        }

        problems.ThrowOnErrors();
    }

    private static int IndexOf(Wire wire) => wire.Node.Description.Outputs.TakeWhile(other => other != wire.Port).Count();

    // Messages with no axes, such as tracks, describe themselves. So what only writes, scores or shows them carries on.
    private bool Matters(Wire wire, PlannedNode reader, Dictionary<PlannedNode, NodeInstance> before)
    {
        var (then, now) = (before[wire.Node].Outputs[IndexOf(wire)].Header, newest[wire.Node].Outputs[IndexOf(wire)].Header);
        var feedsOthers = run.Plan.Nodes.Exists(other => !other.IsTap && other.Wires.Any(input => input.Node == reader));
        return !ReferenceEquals(then, now) && (feedsOthers || now.Axes.Count > 0) && then.ToJson() != now.ToJson();
    }

    private NodeInstance[] OpenSuccessor(Stage stage, JObject changed, Problems problems)
    {
        var (node, earlier) = (stage.Record.Node, newest[stage.Record.Node]);
        var parameters = earlier.Parameters.ToDictionary(value => value.Key, value => changed[value.Key] ?? value.Value);
        if (!stage.CanRestart && !node.IsTap)
            throw new InputException($"'{node.Name}' is a source or has had all its input.");
        var copies = Open(stage.Record, parameters, problems);
        return earlier.Outputs.Zip(copies[0].Outputs).All(port => port.First.OmittedBecause is null == port.Second.OmittedBecause is null)
            ? copies
            : throw new InputException($"'{node.Name}' would have other outputs.");
    }

    private NodeInstance[] Open(NodeRecord record, IReadOnlyDictionary<string, JToken> parameters, Problems problems)
    {
        var node = record.Node;
        var began = Stopwatch.GetTimestamp();
        try
        {
            var arriving = Arriving(node, problems);
            var isWired = node.Description.Outputs.Select(port => wired.Contains(new(node, port))).ToList();
            var isParallel = node.Description.Stateless && arriving.Count == 1;
            var copies = new NodeInstance[isParallel ? run.Options.Parallelism : 1];
            var context = new RunningContext(run, record) { IsSuccessor = newest.ContainsKey(node) };
            for (var i = 0; i < copies.Length; i++)
            {
                Created.Add(copies[i] = new(node, parameters, context));
                copies[i].Open(arriving, isWired);
            }

            if (node.Kind.Plugin is { } plugin)
                run.Used(plugin);
            if (node.Description.Inputs.Count == 0)
                clock.Align(copies[0]);
            else if (Array.Exists(copies[0].Outputs, output => output.Feed is not null))
                throw new InvalidOperationException("Only a node with no inputs can play a feed. Use Send.");
            newest[node] = copies[0];
            return copies;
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

    private List<Inlet> Inlets(PlannedNode node) =>
        [
            .. from port in node.Description.Inputs.Index()
            from wire in node.Inputs.GetValueOrDefault(port.Item.Name) ?? []
            where stages[wire.Node].OutputWires[IndexOf(wire)] != Stage.Unwired
            select new Inlet(port.Index, stages[wire.Node].OutputWires[IndexOf(wire)], stages[wire.Node]),
        ];

    private List<(int Port, StreamHeader Header)> Arriving(PlannedNode node, Problems problems)
    {
        var streams = new List<(int, StreamHeader)>();
        foreach (var (index, port) in node.Description.Inputs.Index())
        {
            foreach (var wire in node.Inputs.GetValueOrDefault(port.Name) ?? [])
            {
                if (Arriving(node, port, wire, problems) is { } header)
                    streams.Add((index, port.Type == PortDescription.Any ? run.Plan.Catalog.WithColumns(header) : header));
            }
        }

        return streams;
    }

    private StreamHeader? Arriving(PlannedNode node, PortDescription port, Wire wire, Problems problems)
    {
        var output = newest[wire.Node].Outputs[IndexOf(wire)];
        if (output.OmittedBecause is { } reason)
            return port.Optional ? null : throw new InputException(reason);
        if (output.Header.PortType is { } type && !PortDescription.Fit(type, port.Type))
            throw new InputException(
                $"Input '{port.Name}' takes {port.Type}, and '{wire}' gives {type}. {Misfits.Remedy(run.Plan.Catalog, type, node.Description, port)}"
            );
        return SignalFacts.Arriving(output.Header, node, port, wire, run.Plan, problems);
    }
}
