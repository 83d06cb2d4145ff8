using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>The rules for what is true of a signal. They apply to declarations when a graph is planned, and again to the real input.</summary>
internal static class SignalFacts
{
    /// <summary>The header as a node sees it, with what the user assumes. A need that is known to be unmet is reported.</summary>
    public static StreamHeader Arriving(StreamHeader header, PlannedNode node, PortDescription port, Catalog catalog, Problems problems)
    {
        foreach (var fact in node.Assumed)
            header = header.WithFact(fact);
        foreach (var need in port.Needs.Where(need => !header.Facts.GetValueOrDefault(need, true)).ToList())
        {
            var fixes = catalog
                .Kinds.Select(kind => kind.Description)
                .Where(other => other.Outputs.Any(output => output.Gives.Contains(need) && PortDescription.Fit(output.Type, port.Type)))
                .Select(other => other.Type)
                .ToList();
            var remedy = fixes.Count > 0 ? $"Put {string.Join(" or ", fixes)} before it" : "Use an input that is";
            problems.Add(
                node.Where,
                node.Name,
                $"It needs a signal that is {need}, and '{node.Inputs[port.Name]}' is not. {remedy}, or add \"assume\": [\"{need}\"] if you know better.",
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

    /// <summary>Follows the declared facts through nodes in running order.</summary>
    public static void Check(IEnumerable<PlannedNode> nodes, Catalog catalog, Problems problems)
    {
        var headers = new Dictionary<Wire, StreamHeader>();
        foreach (var node in nodes)
        {
            var arriving = node
                .Inputs.Select(input =>
                    Arriving(
                        headers.GetValueOrDefault(input.Value, StreamHeader.Empty),
                        node,
                        node.Description.Input(input.Key)!,
                        catalog,
                        problems
                    )
                )
                .ToList();
            foreach (var port in node.Description.Outputs)
                headers[new(node, port)] = Leaving(arriving.FirstOrDefault(StreamHeader.Empty), port);
        }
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
}
