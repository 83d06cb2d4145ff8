using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>The rules for what is true of a signal. They apply to declarations when a graph is planned, and again to the real input.</summary>
internal static class SignalFacts
{
    /// <summary>The header as a node sees it, with what the user assumes. A need that is known to be unmet is reported.</summary>
    public static StreamHeader Arriving(
        StreamHeader header,
        PlannedNode node,
        PortDescription port,
        Wire wire,
        Plan plan,
        Problems problems
    )
    {
        foreach (var fact in node.Assumed)
            header = header.WithFact(fact);
        foreach (var need in port.Needs.Where(need => !header.Facts.GetValueOrDefault(need, true)).ToList())
        {
            var needed = NeededFrom(node, plan);
            var fixes = plan
                .Catalog.Kinds.Select(kind => kind.Description)
                .Where(other =>
                    other.Outputs.Any(output =>
                        output.Gives.Contains(need) && PortDescription.Fit(output.Type, port.Type) && !output.Lacks.Any(needed.Contains)
                    )
                )
                .Select(other => other.Type)
                .ToList();
            var remedy = fixes.Count > 0 ? $"Put {string.Join(" or ", fixes)} before it" : "Use an input that is";
            problems.Add(
                node.Where,
                node.Name,
                $"It needs a signal that is {need}, and '{wire}' is not. {remedy}, or add \"assume\": [\"{need}\"] if you know better.",
                new(port.Name, need, fixes)
            );

            // Later nodes would only repeat the complaint.
            header = header.WithFact(need);
        }

        return header;
    }

    public static StreamHeader Leaving(StreamHeader header, PortDescription port) =>
        port.Lacks.Aggregate(port.Gives.Aggregate(header, (result, fact) => result.WithFact(fact)), (result, fact) =>
            result.WithFact(fact, false)
        );

    /// <summary>Follows the declared facts through the nodes in running order, and gives what each node's main input would have.</summary>
    public static OrderedDictionary<PlannedNode, StreamHeader> Check(Plan plan, Problems problems)
    {
        var (headers, mains) = (new Dictionary<Wire, StreamHeader>(), new OrderedDictionary<PlannedNode, StreamHeader>());
        foreach (var node in plan.Nodes)
        {
            List<StreamHeader> arriving =
            [
                .. from input in node.Inputs
                from wire in input.Value
                let header = headers.GetValueOrDefault(wire, StreamHeader.Empty) with
                {
                    PortType = wire.Type is PortDescription.Any ? null : wire.Type,
                }
                select Arriving(header, node, node.Description.Input(input.Key)!, wire, plan, problems),
            ];
            mains[node] = arriving.FirstOrDefault(StreamHeader.Empty);
            foreach (var port in node.Description.Outputs)
                headers[new(node, port)] = Leaving(mains[node], port);
        }

        return mains;
    }

    /// <summary>Hands what a node or a subgraph assumes to the nodes that it covers.</summary>
    public static void Assume(Member member, Catalog catalog, Problems problems)
    {
        foreach (var fact in member.Entry.Assume)
        {
            var known = catalog
                .Kinds.SelectMany(kind => kind.Description.Inputs.Concat(kind.Description.Outputs))
                .SelectMany(port => port.Needs.Concat(port.Gives).Concat(port.Lacks))
                .Distinct()
                .ToList();
            if (!known.Contains(fact.Text, Spelling.AnyCase))
                problems.Add(fact.Where, member.Name, $"No node knows the fact '{fact.Text}'. {Words.Suggest(fact.Text, known)}");
            foreach (var covered in member.Inner?.Active.SelectMany(scope => scope.Members.Values) ?? [member])
                covered.Node?.Assumed.Add(Spelling.AsIn(known, fact.Text));
        }
    }

    /// <summary>The facts that must hold before a node, for it and for those after it.</summary>
    private static HashSet<string> NeededFrom(PlannedNode first, Plan plan)
    {
        var needed = new Dictionary<PlannedNode, HashSet<string>>();
        foreach (var node in plan.Nodes.AsEnumerable().Reverse())
        {
            needed.TryAdd(node, []);
            needed[node].UnionWith(node.Description.Inputs.SelectMany(port => port.Needs));
            needed[node].ExceptWith(node.Assumed);
            foreach (var wire in node.Wires)
                needed[wire.Node] = [.. needed.GetValueOrDefault(wire.Node) ?? [], .. needed[node].Except(wire.Port.Gives)];
        }

        return needed[first];
    }
}
