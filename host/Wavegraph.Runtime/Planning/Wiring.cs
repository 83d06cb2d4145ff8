using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>Traces references through subgraphs and bypassed nodes to the outputs that really carry the data.</summary>
internal sealed class Wiring(Problems problems, bool isPart = false, Catalog? catalog = null)
{
    private const int MostAlternatives = 5;

    private readonly HashSet<(Member, string)> tracing = [];

    /// <summary>Checks a scope's references and binds the inputs of its nodes.</summary>
    public void Connect(Scope scope)
    {
        foreach (var target in scope.File.Inputs.Values.SelectMany(targets => targets))
            CheckInputTarget(scope, target);
        foreach (var output in scope.File.Outputs.Values)
            Find(scope, output);
        foreach (var member in scope.Members.Values)
        {
            foreach (var (port, source) in member.Entry.Inputs)
            {
                Find(scope, source, member);
                if (member.IsKnown && !member.InputNames.Contains(port, Spelling.AnyCase))
                    problems.Add(source.Where, member.Name, $"It has no input '{port}'. {Words.Suggest(port, member.InputNames)}");
            }

            if (member is { IsBypassed: false, Node: { } node })
                Bind(member, node);
        }
    }

    /// <summary>The wire that <c>NODE</c> or <c>NODE.PORT</c> means. The node may be a path into subgraphs.</summary>
    public Wire? Find(Scope scope, Mention reference, Member? asker = null)
    {
        var (name, port) = reference.Parts;
        if (name.Split('/', 2) is [var outer, _] && scope.Members.GetValueOrDefault(outer) is { IsBypassed: false, Inner: { } inner })
            return Find(inner, reference with { Text = reference.Text[(outer.Length + 1)..] }, asker);
        if (FindMember(scope, name, reference, asker) is not { } member)
            return null;

        var outputs = member.OutputNames;
        port = port is null ? member.MainOutput : Spelling.AsIn(outputs, port);
        if (port is not null && outputs.Contains(port))
            return Trace(member, port);
        problems.Add(
            reference.Where,
            asker?.Name,
            outputs.Count == 0 ? $"'{name}' has no outputs. Name a node that has."
                : port is null
                    ? $"'{name}' has several outputs. Name one: {string.Join(", ", outputs.Select(output => $"{name}.{output}"))}."
                : $"'{name}' has no output '{port}'. {Words.Suggest(port, outputs)}"
        );
        return null;
    }

    /// <summary>As <see cref="Find"/>, but a subgraph may also name one of its own inputs, which need not be wired.</summary>
    public Wire? FindShown(Scope scope, Mention reference)
    {
        if (scope.Members.ContainsKey(reference.Text) || !scope.File.Inputs.ContainsKey(reference.Text))
            return Find(scope, reference);
        return scope.Owner is { } owner && Outermost(owner, reference.Text) is (var wiredAt, _, { } source)
            ? Find(wiredAt.Scope, source, wiredAt)
            : null;
    }

    /// <summary>Where an input is wired: at the node itself, or outside, through an input of its graph.</summary>
    private static (Member Member, string Port, Mention? Source) Outermost(Member member, string port)
    {
        if (member.Entry.Inputs.TryGetValue(port, out var source))
            return (member, port, source);
        return member.GraphInputOf(port) is { } graphInput && member.Scope.Owner is { } owner
            ? Outermost(owner, graphInput)
            : (member, port, null);
    }

    private Member? FindMember(Scope scope, string name, Mention reference, Member? asker)
    {
        if (!scope.Members.TryGetValue(name, out var member) && !scope.File.Unreadable.Contains(name))
            problems.Add(reference.Where, asker?.Name, $"There is no node '{name}'. {Words.Suggest(name, scope.Members.Keys)}");
        return member is { IsKnown: true } ? member : null;
    }

    private void CheckInputTarget(Scope scope, Mention target)
    {
        var (name, port) = target.Parts;
        if (FindMember(scope, name, target, null) is not { } member)
            return;
        if (member.InputNames.FirstOrDefault(input => member.IsTargeted(target, input)) is not { } fed)
            problems.Add(target.Where, member.Name, $"It has no input '{port}'. {Words.Suggest(port ?? "", member.InputNames)}");
        else if (
            member.Entry.Inputs.ContainsKey(fed)
            || scope.File.Inputs.Values.SelectMany(all => all).Count(other => member.IsTargeted(other, fed)) > 1
        )
            problems.Add(target.Where, member.Name, $"Input '{fed}' is wired twice. Keep one of the wires.");
    }

    private void Bind(Member member, PlannedNode node)
    {
        foreach (var port in node.Description.Inputs)
        {
            var (wiredAt, wiredPort, source) = Outermost(member, port.Name);
            if (source is null)
            {
                if (!port.Optional && !(isPart && wiredAt.GraphInputOf(wiredPort) is not null))
                    problems.Add(
                        wiredAt.Entry.Where,
                        wiredAt.Name,
                        $"Input '{wiredPort}' is open. Add \"inputs\": {{ \"{wiredPort}\": \"NODE\" }} with a node that gives {port.Type}."
                    );
            }
            else if (Find(wiredAt.Scope, source, wiredAt) is { } wire)
            {
                node.Inputs[port.Name] = wire;
                if (!PortDescription.Fit(wire.Port.Type, port.Type))
                    problems.Add(
                        source.Where,
                        wiredAt.Name,
                        $"Input '{wiredPort}' takes {port.Type}, and '{source.Text}' gives {wire.Port.Type}. Wire it to a port that gives {port.Type}."
                            + Alternatives(node.Description, port.Name, wire.Port.Type)
                    );
            }
        }
    }

    /// <summary>The nodes of the same category that take this type there, for someone who is swapping one for another.</summary>
    private string Alternatives(NodeDescription node, string port, string type)
    {
        var category = node.Type.Split('.')[0] + ".";
        var fitting = (catalog?.Kinds ?? [])
            .Select(kind => kind.Description)
            .Where(other => other.Type.StartsWith(category, StringComparison.Ordinal))
            .Where(other => other.Inputs.Any(input => input.Name == port && input.Type == type))
            .Select(other => other.Type)
            .Take(MostAlternatives)
            .ToList();
        return fitting.Count > 0 ? $" Or use a node that takes {type}: {string.Join(", ", fitting)}." : "";
    }

    private Wire? Trace(Member member, string port)
    {
        if (!tracing.Add((member, port)))
        {
            problems.Add(
                member.Entry.Where,
                member.Name,
                "It feeds itself through bypassed nodes, which makes a cycle. Remove one of the wires."
            );
            return null;
        }

        var own = member.Node is { } node
            ? new Wire(node, node.Description.Output(port)!)
            : Find(member.Inner!, member.Inner!.File.Outputs[port]);
        var wire = member.IsBypassed && own is not null ? PassedThrough(member, port, own.Port.Type) : own;
        tracing.Remove((member, port));
        return wire;
    }

    private Wire? PassedThrough(Member member, string port, string type)
    {
        var incoming = member
            .InputNames.Select(input => Outermost(member, input))
            .Where(input => input.Source is not null)
            .Select(input => Find(input.Member.Scope, input.Source!, input.Member))
            .ToList();
        var wire = incoming.Find(candidate => candidate is not null && PortDescription.Fit(candidate.Port.Type, type));
        if (wire is null && !incoming.Contains(null))
            problems.Add(
                member.Entry.Where,
                member.Name,
                $"It cannot be bypassed: its output '{port}' gives {type}, and none of its inputs brings {type}. Remove \"bypass\", or the wires that leave it."
            );
        return wire;
    }
}
