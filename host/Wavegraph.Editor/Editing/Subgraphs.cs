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
        var (inputs, outputs) = (new JObject(), new Dictionary<PortName, string>());
        foreach (
            var fed in scope
                .Wires()
                .Where(wire => nodes.Contains(wire.To.Node) && !nodes.Contains(wire.From.Node))
                .GroupBy(wire => wire.From)
        )
        {
            var input = GraphText.FreeName(fed.Key.Port == "out" ? fed.Key.Node : fed.Key.Port, part.Keys("inputs"));
            part.Set(["inputs", input], new JArray(fed.Select(wire => wire.To.ToString())));
            inputs[input] = fed.Key.ToString();
        }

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
        };
        graph.Set(["nodes", name], new JObject(entry.Properties().Where(member => member.Value is not JObject { Count: 0 })));
        graph.Place(name, nodes.Average(node => places[node].X), nodes.Average(node => places[node].Y));
        return name;
    }

    public static List<string> Ungroup(Workspace workspace, JsonText graph, Member member, (double X, double Y) at)
    {
        if (member is not { Inner: { } inner, IsBypassed: false, Entry: var entry })
            throw new InputException($"'{member.Name}' is not a subgraph in use, so it cannot be ungrouped.");
        var part = new JsonText(workspace.Library.Unsaved(inner.File.Path) ?? File.ReadAllText(inner.File.Path));
        foreach (var (name, place) in Arrangement.Tidy(inner).Where(node => part.PlaceOf(node.Key) is null))
            part.Place(name, place.X, place.Y);
        foreach (var child in inner.Members.Values)
            Unfold(workspace.Library, part, child);

        var names = Clipboard.Merge(graph, part, at.X, at.Y);
        string Renamed(string reference) =>
            names.GetValueOrDefault(GraphText.NodeOf(reference)) + reference[GraphText.NodeOf(reference).Length..];
        List<string> Fed(string? input) =>
            [
                .. inner.Members.Values.SelectMany(child =>
                    child
                        .InputNames.Where(port => Spelling.Same(child.GraphInputOf(port), input))
                        .Select(port => $"{names[child.Entry.Name]}.{port}")
                ),
            ];

        foreach (var (input, source) in entry.Inputs.SelectMany(input => input.Value.Select(source => (input.Key, source))))
            Fed(input).ForEach(target => graph.Set(["nodes", target.Split('.')[0], "inputs", target.Split('.')[1]], source.Text));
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

    /// <summary>Writes into an inner node what it got from its subgraph: parameters, assumptions, and the folder of its paths.</summary>
    private static void Unfold(GraphLibrary library, JsonText part, Member child)
    {
        var (name, inner, owner) = (child.Entry.Name, child.Scope.File, child.Scope.Owner!);
        void Rebase(params string[] path)
        {
            if (part.Get(path) is not JValue { Value: string and not ['$', ..] and var text })
                return;
            var full = library.Resolve(text, inner.Folder);
            if (library.Resolve(text, owner.Scope.File.Folder) != full)
                part.Set(
                    path,
                    Path.GetRelativePath(
                            full.StartsWith(library.Folder!, StringComparison.Ordinal) ? library.Folder! : owner.Scope.File.Folder,
                            full
                        )
                        .Replace('\\', '/')
                );
        }

        foreach (var (own, parameter) in part.ParametersUsedBy(name).Where(used => inner.Parameters.ContainsKey(used.Graph)))
            part.Set(["nodes", name, "parameters", own], inner.Parameters[parameter].Value);
        foreach (var parameter in child.Node?.Description.Parameters.Where(parameter => parameter.IsPath) ?? [])
            Rebase("nodes", name, "parameters", parameter.Name);
        if (child.Inner is not null)
            Rebase("nodes", name, "type");
        foreach (var (own, setting) in child.Entry.Parameters)
        {
            if (
                setting.Value is JValue { Value: string and ['$', .. var parameter] }
                && owner.Entry.Parameters.TryGetValue(parameter, out var given)
            )
                part.Set(["nodes", name, "parameters", own], given.Value);
        }

        foreach (var fact in owner.Entry.Assume)
            part.Add(["nodes", name, "assume"], fact.Text);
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
