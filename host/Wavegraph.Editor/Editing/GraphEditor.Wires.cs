using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Editing;

internal sealed partial class GraphEditor
{
    private static string Reference(Scope scope, PortName from) =>
        Find(scope, from.Node).MainOutput == from.Port ? from.Node : from.ToString();

    private static string? Fitting(List<PortDescription> ports, string type) =>
        (ports.Find(port => port.Type == type) ?? ports.Find(port => PortDescription.Fit(port.Type, type)))?.Name;

    private static PortDescription Port(List<PortDescription> ports, PortName name) =>
        ports.Find(port => port.Name == name.Port) ?? throw new InputException($"There is no port {name}.");

    /// <summary>Puts a node between two ports, in the place of any wire between them.</summary>
    private void Splice(string node, PortName from, PortName to)
    {
        FeedFrom(from, node);
        FeedInto(node, to, replacing: from);
    }

    private void FeedFrom(PortName from, string node)
    {
        var scope = Scope;
        var type = Port(Find(scope, from.Node).Outputs(), from).Type;
        var input = Fitting(Find(scope, node).Inputs(), type) ?? throw new InputException($"'{node}' has no input that takes {type}.");
        Connect(scope, from, new(node, input));
    }

    private void FeedInto(string node, PortName to, PortName? replacing = null)
    {
        var scope = Scope;
        var type = Port(Find(scope, to.Node).Inputs(), to).Type;
        var output = Fitting(Find(scope, node).Outputs(), type) ?? throw new InputException($"'{node}' has no output that gives {type}.");
        Connect(scope, new(node, output), to, replacing);
    }

    /// <summary>An input that takes any number of wires keeps its others, in their order.</summary>
    private void Connect(Scope scope, PortName from, PortName to, PortName? replacing = null)
    {
        var reader = Find(scope, to.Node);
        var (gives, input) = (Port(Find(scope, from.Node).Outputs(), from).Type, Port(reader.Inputs(), to));
        if (!PortDescription.Fit(gives, input.Type))
        {
            var remedy = reader.Node is { } node ? Misfits.Remedy(workspace.Catalog, gives, node.Description, input) : "";
            throw new InputException($"{to} takes {input.Type}, and {from} gives {gives}. {remedy}".TrimEnd());
        }

        var (after, readers) = (new List<string> { to.Node }, scope.Wires().ToLookup(wire => wire.From.Node, wire => wire.To.Node));
        for (var i = 0; i < after.Count; i++)
            after.AddRange(readers[after[i]].Except(after).ToList());
        if (after.Contains(from.Node))
            throw new InputException($"A wire from {from} to {to} would make a cycle.");
        if (WiresBetween(scope, replacing ?? from, to) is [var written, ..])
        {
            graph.Set(written, Reference(scope, from));
        }
        else if (input.IsMany)
        {
            graph.AddWire(to.Node, to.Port, Reference(scope, from));
        }
        else
        {
            Unexpose(reader, to.Port);
            graph.Set(["nodes", to.Node, "inputs", to.Port], Reference(scope, from));
        }
    }

    /// <summary>Removes a wire, or with no source all wires into an input.</summary>
    private void Disconnect(Scope scope, PortName? from, PortName to) => WiresBetween(scope, from, to).ForEach(graph.RemoveReference);

    private List<string[]> WiresBetween(Scope scope, PortName? from, PortName to) =>
        [
            .. graph
                .References()
                .Where(wire =>
                    wire.Path is ["nodes", var node, _, var port, ..] && Spelling.Same(node, to.Node) && Spelling.Same(port, to.Port)
                )
                .Where(wire => from is null || scope.Source(new(wire.Text, new(""))) == from)
                .Select(wire => wire.Path),
        ];

    private void Unexpose(Member member, string port)
    {
        var exposures = graph
            .References()
            .Where(reference => reference.Path[0] == "inputs" && member.IsTargeted(new(reference.Text, new("")), port));
        foreach (var (path, _) in exposures)
            graph.RemoveReference(path);
    }
}
