using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Places = System.Collections.Generic.Dictionary<string, (double X, double Y)>;

namespace Wavegraph.Editor.Editing;

/// <summary>Moves nodes into a graph file of their own, and back out.</summary>
internal static class Subgraphs
{
    public static string Group(Workspace workspace, JsonText graph, Scope scope, IReadOnlyList<string> nodes, string name, Places places)
    {
        GraphEditor.CheckName(name, scope.Members.Keys);
        CheckConvex(scope, nodes);
        var part = Clipboard.Copy(graph, nodes, places);
        var (inputs, outputs) = (TakeWiresIn(part, scope, nodes), new Dictionary<PortName, string>());

        foreach (var (path, text) in graph.References())
        {
            if (!nodes.Contains(GraphText.NodeOf(text)) || (path[0] == "nodes" && nodes.Contains(path[1])))
                continue;
            if (path[0] == "inputs")
            {
                var input = GraphText.FreeName(path[1], part.Keys("inputs"));
                part.Set(["inputs", input], text);
                graph.Set(path, $"{name}.{input}");
            }
            else if (scope.Source(new(text, new(""))) is { } source)
            {
                if (!outputs.ContainsKey(source))
                    part.Set(
                        ["outputs", outputs[source] = GraphText.FreeName(source.Port == "out" ? source.Node : source.Port, outputs.Values)],
                        source.ToString()
                    );
                graph.Set(path, $"{name}.{outputs[source]}");
            }
            else
            {
                graph.Set(path, $"{name}/{text}");
            }
        }

        graph.RemoveNodes(nodes);
        var parameters = new JObject(part.Keys("parameters").Select(parameter => new JProperty(parameter, $"${parameter}")));
        var file = workspace.Create(scope.File.Folder, name, part.Text).Path;
        var entry = new JObject
        {
            ["type"] = $"./{Path.GetFileName(file)}",
            ["inputs"] = inputs,
            ["parameters"] = parameters,
            ["seedName"] = "",
        };
        graph.Set(["nodes", name], new JObject(entry.Properties().Where(member => member.Value is not JObject { Count: 0 })));
        graph.Place(name, nodes.Min(node => places[node].X), nodes.Min(node => places[node].Y));
        return name;
    }

    /// <summary>Gives a new subgraph an input for each set of sources that its nodes read outside it, and gives those inputs' wires.</summary>
    private static JObject TakeWiresIn(JsonText part, Scope scope, IReadOnlyList<string> nodes)
    {
        var fed = new List<(PortName To, List<PortName> Sources)>();
        foreach (var wires in scope.Wires().Where(wire => nodes.Contains(wire.To.Node)).GroupBy(wire => wire.To, wire => wire.From))
        {
            // An input takes its graph's own wires first, and their order may number its sensors.
            var outside = wires.SkipWhile(from => nodes.Contains(from.Node)).ToList();
            if (outside.Find(from => nodes.Contains(from.Node)) is { } later)
                throw new InputException(
                    $"{wires.Key} takes '{outside[0].Node}' before '{later.Node}', and a subgraph cannot keep that order. Select both, or neither."
                );
            if (outside.Count > 0)
                fed.Add((wires.Key, outside));
        }

        var inputs = new JObject();
        foreach (var alike in fed.GroupBy(input => string.Join('\n', input.Sources)))
        {
            var (to, sources) = alike.First();
            var name = GraphText.FreeName(
                sources is [var only] ? (only.Port == "out" ? only.Node : only.Port) : to.Node,
                part.Keys("inputs")
            );
            part.Set(["inputs", name], new JArray(alike.Select(input => input.To.ToString())));
            inputs[name] = sources.Count == 1 ? sources[0].ToString() : new JArray(sources.Select(source => source.ToString()));
        }

        return inputs;
    }

    public static List<string> Ungroup(Workspace workspace, JsonText graph, Member member, (double X, double Y) at)
    {
        if (member is not { Inner: { } inner, IsBypassed: false, Entry: var entry })
            throw new InputException($"'{member.Name}' is not a subgraph in use, so it cannot be ungrouped.");
        var part = new JsonText(workspace.Library.Unsaved(inner.File.Path) ?? File.ReadAllText(inner.File.Path));
        foreach (var (name, place) in Arrangement.Tidy(inner).Where(node => part.PlaceOf(node.Key) is null))
            part.Place(name, place.X, place.Y);
        FilePaths.MakeFull(workspace, part, inner.File.Path);
        FilePaths.MakeRelative(workspace, part, member.Scope.File.Path);
        foreach (var child in inner.Members.Values)
            Unfold(part, child);

        // What still stands as $name is the outer graph's.
        part.Remove("parameters");
        var names = Clipboard.Merge(graph, part, at.X, at.Y);
        foreach (var child in inner.Members.Values)
            KeepSeed(graph, child, names[child.Entry.Name]);
        string Renamed(string reference) =>
            names.GetValueOrDefault(GraphText.NodeOf(reference)) + reference[GraphText.NodeOf(reference).Length..];
        List<string> Fed(string input) =>
            [
                .. inner.Members.Values.SelectMany(child =>
                    child
                        .InputNames.Where(port => child.GraphInputsOf(port).Contains(input, Spelling.AnyCase))
                        .Select(port => $"{names[child.Entry.Name]}.{port}")
                ),
            ];

        foreach (var input in inner.File.Inputs.Keys)
        {
            foreach (var source in entry.Inputs.GetValueOrDefault(input) ?? [])
                Fed(input).ForEach(target => graph.AddWire(target.Split('.')[0], target.Split('.')[1], source.Text));
        }

        foreach (var (path, text) in graph.References().Where(reference => GraphText.NodeOf(reference.Text) == entry.Name))
        {
            var port = new Mention(text, entry.Where).Parts.Port;
            if (path[0] == "inputs")
                Fed(port ?? (member.InputNames is [var main, ..] ? main : "")).ForEach(target => graph.Add(path[..2], target));
            else if (text.StartsWith(entry.Name + "/", StringComparison.Ordinal))
                graph.Set(path, Renamed(text[(entry.Name.Length + 1)..]));
            else if (inner.File.Outputs.TryGetValue(port ?? member.MainOutput ?? "", out var output))
                graph.Set(path, Renamed(output.Text));
        }

        foreach (var shown in inner.File.Show)
        {
            if (
                (
                    names.ContainsKey(GraphText.NodeOf(shown.Text))
                        ? Renamed(shown.Text)
                        : entry.Inputs.GetValueOrDefault(shown.Text)?.FirstOrDefault()?.Text
                ) is
                { } wire
            )
                graph.Add(["show"], wire);
        }

        graph.RemoveNodes([entry.Name]);
        return [.. names.Values];
    }

    /// <summary>Writes into an inner node what it got from its subgraph: parameters and assumptions.</summary>
    private static void Unfold(JsonText part, Member child)
    {
        var (name, owner) = (child.Entry.Name, child.Scope.Owner!);
        foreach (var (own, parameter) in part.ParametersUsedBy(name))
        {
            var chain = part.ChainOf(parameter);
            var given = chain.Select(link => owner.Entry.Parameters.GetValueOrDefault(link)).FirstOrDefault(setting => setting is not null);
            if ((given?.Value ?? part.Get("parameters", chain[^1])) is { } value)
                part.Set(["nodes", name, "parameters", own], value);
        }

        foreach (var fact in owner.Entry.Assume)
            part.Add(["nodes", name, "assume"], fact.Text);
    }

    /// <summary>A node that is stateless has no random numbers, and those of one with no outputs reach nothing.</summary>
    private static void KeepSeed(JsonText graph, Member child, string name)
    {
        var owner = child.Scope.Owner!.Entry;
        var seedName = $"{owner.SeedName ?? owner.Name}/{child.Entry.SeedName ?? child.Entry.Name}".Trim('/');
        if (Spelling.Same(seedName, name))
            graph.Remove("nodes", name, "seedName");
        else if (child.Node?.Description is not ({ Stateless: true } or { Outputs.Count: 0 }))
            graph.Set(["nodes", name, "seedName"], seedName);
    }

    // A wire that leaves the selection and comes back would look like a cycle on the canvas.
    private static void CheckConvex(Scope scope, IReadOnlyList<string> nodes)
    {
        var readers = scope.Wires().ToLookup(wire => wire.From.Node, wire => wire.To.Node);
        var outside = nodes.SelectMany(node => readers[node]).Except(nodes).ToList();
        for (var i = 0; i < outside.Count; i++)
        {
            if (readers[outside[i]].Any(nodes.Contains))
                throw new InputException($"'{outside[i]}' stands between the selected nodes. Select it too.");
            outside.AddRange(readers[outside[i]].Except(outside).ToList());
        }
    }
}
