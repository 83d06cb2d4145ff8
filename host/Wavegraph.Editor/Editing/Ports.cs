using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Editing;

/// <summary>The ports of anything on the canvas: a node, a subgraph, or a node of a missing plugin, which has those that are wired.</summary>
internal static class Ports
{
    public static List<PortDescription> Inputs(this Member member)
    {
        var declared = member.Node?.Description.Inputs ?? [.. member.InputNames.Select(name => InnerInput(member.Inner!, name))];
        var mentioned = member.Entry.Inputs.Keys.Concat(
            member
                .Scope.File.Inputs.Values.SelectMany(targets => targets)
                .Where(target => target.Parts is { Port: not null } parts && Spelling.Same(parts.Node, member.Entry.Name))
                .Select(target => target.Parts.Port!)
        );
        return [.. declared, .. mentioned.Except(member.InputNames, Spelling.AnyCase).Select(Unknown)];
    }

    public static List<PortDescription> Outputs(this Member member)
    {
        var declared = member.Node is { } node
            ? [.. node.Description.Outputs.Select(port => port with { Type = new Wire(node, port).Type })]
            : (List<PortDescription>)[.. member.OutputNames.Select(name => InnerOutput(member.Inner!, name))];
        if (member.IsKnown)
            return [.. declared];
        var mentioned = member
            .Scope.Members.Values.SelectMany(other => other.Entry.Inputs.Values.SelectMany(wires => wires))
            .Concat(member.Scope.File.Outputs.Values)
            .Where(source => Spelling.Same(source.Parts.Node, member.Entry.Name))
            .Select(source => source.Parts.Port ?? "out");
        return [.. mentioned.Distinct().Select(Unknown)];
    }

    /// <summary>The output that a reference means, with its port spelled out.</summary>
    public static PortName? Source(this Scope scope, Mention reference) =>
        scope.Members.GetValueOrDefault(reference.Parts.Node) is { } member
            ? new(member.Entry.Name, Spelling.AsIn(member.OutputNames, reference.Parts.Port ?? member.MainOutput ?? "out"))
            : null;

    public static IEnumerable<(PortName From, PortName To)> Wires(this Scope scope) =>
        from member in scope.Members.Values
        from input in member.Entry.Inputs
        from wire in input.Value
        let source = scope.Source(wire)
        where source is not null
        select (source, new PortName(member.Entry.Name, Spelling.AsIn(member.InputNames, input.Key)));

    private static PortDescription Unknown(string name) => new(name, PortDescription.Any, "") { Optional = true };

    private static PortDescription InnerInput(Scope inner, string name)
    {
        var fed = inner
            .Members.Values.SelectMany(member => member.Inputs().Where(port => member.GraphInputsOf(port.Name).Contains(name)))
            .ToList();
        return (fed.Find(port => port.Type != PortDescription.Any) ?? Unknown(name)) with
        {
            Name = name,
            Optional = fed.TrueForAll(port => port.Optional),
            IsMany = fed.Count > 0 && fed.TrueForAll(port => port.IsMany),
        };
    }

    private static PortDescription InnerOutput(Scope inner, string name) =>
        (
            inner.Source(inner.File.Outputs[name]) is { } source
                ? inner.Members[source.Node].Outputs().Find(port => port.Name == source.Port)
                : null
        )
            is { } found
            ? found with
            {
                Name = name,
            }
            : Unknown(name);
}
