using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>Traces references through subgraphs and bypassed nodes to the outputs that really carry the data.</summary>
internal sealed class Wiring(Problems problems, bool isPart = false, Catalog? catalog = null)
{
    private readonly HashSet<(Member, string)> tracing = [];
    private readonly List<(Written Written, Wire Wire, PlannedNode Reader, PortDescription Port)> bound = [];

    /// <summary>Checks a scope's references and binds the inputs of its nodes.</summary>
    public void Connect(Scope scope)
    {
        foreach (var target in scope.File.Inputs.Values.SelectMany(targets => targets))
            CheckInputTarget(scope, target);
        foreach (var output in scope.File.Outputs.Values)
            Find(scope, output);
        foreach (var member in scope.Members.Values)
        {
            foreach (var (port, source) in member.Entry.Inputs.SelectMany(input => input.Value.Select(source => (input.Key, source))))
            {
                Find(scope, source, member);
                if (member.IsKnown && !member.InputNames.Contains(port, Spelling.AnyCase))
                    problems.Add(source.Where, member.Name, $"It has no input '{port}'. {Words.Suggest(port, member.InputNames)}");
            }

            if (member is { IsBypassed: false, Node: { } node })
                Bind(member, node);
        }
    }

    /// <summary>Checks the port types, once every scope is connected, since a node may pass on the type that it is given.</summary>
    public void CheckTypes()
    {
        foreach (var ((wiredAt, name, source), wire, reader, port) in bound)
        {
            if (!PortDescription.Fit(wire.Type, port.Type))
                problems.Add(
                    source.Where,
                    wiredAt.Name,
                    $"Input '{name}' takes {port.Type}, and '{source.Text}' gives {wire.Type}. {Misfits.Remedy(catalog, wire.Type, reader.Description, port)}"
                );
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
        return scope.Owner is { } owner && Sources(owner, reference.Text) is [var first, ..] ? Follow(first) : null;
    }

    /// <summary>The wires into an input: at the node itself, and outside, through the inputs of its graph.</summary>
    private static List<Written> Sources(Member member, string port) =>
        [
            .. member.Entry.Inputs.GetValueOrDefault(port)?.Select(source => new Written(member, port, source)) ?? [],
            .. member.Scope.Owner is { } owner ? member.GraphInputsOf(port).SelectMany(input => Sources(owner, input)) : [],
        ];

    /// <summary>Where an input that is open should be wired.</summary>
    private static (Member Member, string Port) Outermost(Member member, string port) =>
        member.GraphInputOf(port) is { } graphInput && member.Scope.Owner is { } owner ? Outermost(owner, graphInput) : (member, port);

    private Wire? Follow(Written wire) => Find(wire.At.Scope, wire.Source, wire.At);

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
            member.Node?.Description.Input(fed) is { IsMany: false }
            && (
                member.Entry.Inputs.ContainsKey(fed)
                || scope.File.Inputs.Values.SelectMany(all => all).Count(other => member.IsTargeted(other, fed)) > 1
            )
        )
            problems.Add(target.Where, member.Name, $"Input '{fed}' is wired twice. Keep one of the wires.");
    }

    private void Bind(Member member, PlannedNode node)
    {
        foreach (var port in node.Description.Inputs)
        {
            var sources = Sources(member, port.Name);
            var (wiredAt, wiredPort) = Outermost(member, port.Name);
            if (sources.Count == 0 && !port.Optional && !(isPart && wiredAt.GraphInputOf(wiredPort) is not null))
                problems.Add(
                    wiredAt.Entry.Where,
                    wiredAt.Name,
                    $"Input '{wiredPort}' is open. Add \"inputs\": {{ \"{wiredPort}\": \"NODE\" }} with a node that gives {port.Type}."
                );

            // A node's own wire beside an input of its graph has been reported with that input.
            if (!port.IsMany && sources is [var first, var second, ..] && (first.At != member || second.At == member))
                problems.Add(
                    second.Source.Where,
                    second.At.Name,
                    $"Input '{second.Port}' takes one wire, and has {sources.Count}. {Misfits.HowToJoin(catalog)}"
                );
            foreach (var source in sources)
            {
                if (Follow(source) is not { } wire)
                    continue;
                node.Inputs[port.Name] = [.. node.Inputs.GetValueOrDefault(port.Name) ?? [], wire];
                bound.Add((source, wire, node, port));
            }
        }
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
        var incoming = member.InputNames.SelectMany(input => Sources(member, input)).Select(Follow).ToList();
        var wire = incoming.Find(candidate => candidate is not null && PortDescription.Fit(candidate.Port.Type, type));
        if (wire is null && !incoming.Contains(null))
            problems.Add(
                member.Entry.Where,
                member.Name,
                $"It cannot be bypassed: its output '{port}' gives {type}, and none of its inputs brings {type}. Remove \"bypass\", or the wires that leave it."
            );
        return wire;
    }

    /// <summary>A wire as it was written, at a node or at a subgraph around it.</summary>
    private sealed record Written(Member At, string Port, Mention Source);
}
