using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Graphs;
using Places = System.Collections.Generic.Dictionary<string, (double X, double Y)>;

namespace Wavegraph.Editor.Editing;

/// <summary>Nodes travel as a graph of their own, with their comments, so they paste into any window or text file.</summary>
internal static class Clipboard
{
    private const double Offset = 40;

    /// <summary>These nodes with the wires between them, their places, and the graph's parameters that they use.</summary>
    public static JsonText Copy(JsonText graph, IReadOnlyList<string> nodes, Places places)
    {
        var copy = new JsonText(Workspace.EmptyGraph);
        foreach (var node in graph.Keys("nodes").Where(nodes.Contains))
        {
            copy.TakeNode(graph, node);
            copy.Place(node, places[node].X, places[node].Y);
            foreach (var parameter in graph.ParametersUsedBy(node).SelectMany(used => graph.ChainOf(used.Graph)))
                Bring(graph, copy, "parameters", parameter);
        }

        foreach (var (path, _) in copy.References().Where(reference => !nodes.Contains(GraphText.NodeOf(reference.Text))))
            copy.RemoveReference(path);
        graph.Keys("plugins").ForEach(plugin => Bring(graph, copy, "plugins", plugin));
        return copy;
    }

    public static List<string> Paste(Workspace workspace, JsonText graph, string graphPath, string text, double x, double y)
    {
        var clip = new JsonText(text);
        try
        {
            if (
                clip.Raw("nodes") is ['{', ..]
                && clip.Keys("nodes") is { Count: > 0 } names
                && names.Distinct(Spelling.AnyCase).Count() == names.Count
            )
            {
                FilePaths.MakeRelative(workspace, clip, graphPath);
                return [.. AddCopies(graph, clip, x, y).Values];
            }
        }
        catch (JsonReaderException)
        {
            // The same answer serves for text that is no JSON.
        }

        throw new InputException("The clipboard holds no nodes. Copy some here, or a graph's JSON.");
    }

    /// <summary>A copy beside the originals, which keeps their wires from other nodes too.</summary>
    public static List<string> Duplicate(JsonText graph, IReadOnlyList<string> nodes, Places places)
    {
        var names = AddCopies(
            graph,
            Copy(graph, nodes, places),
            nodes.Min(node => places[node].X) + Offset,
            nodes.Min(node => places[node].Y) + Offset
        );
        foreach (var node in nodes.Where(node => graph.Raw("nodes", node, "inputs") is not null))
            graph.SetRaw(["nodes", names[node], "inputs"], graph.Raw("nodes", node, "inputs")!);
        foreach (var (path, text) in graph.References())
        {
            if (path is ["nodes", var node, ..] && names.ContainsValue(node) && names.TryGetValue(GraphText.NodeOf(text), out var copy))
                graph.Set(path, copy + text[GraphText.NodeOf(text).Length..]);
        }

        return [.. names.Values];
    }

    /// <summary>Adds another graph's nodes with their corner at a place, renaming them in both where a name is taken.</summary>
    public static Dictionary<string, string> Merge(JsonText graph, JsonText clip, double x, double y)
    {
        var names = new Dictionary<string, string>(Spelling.AnyCase);
        foreach (var node in clip.Keys("nodes"))
        {
            names[node] = graph.Keys("nodes").Contains(node, Spelling.AnyCase)
                ? GraphText.FreeName(node, [.. graph.Keys("nodes"), .. clip.Keys("nodes")])
                : node;
            if (names[node] != node)
                clip.RenameNode(node, names[node]);
        }

        var places = names.Values.Select((node, index) => (Node: node, At: clip.PlaceOf(node) ?? (6 * Offset * index, 0))).ToList();
        foreach (var (node, at) in places)
        {
            foreach (var (own, parameter) in clip.ParametersUsedBy(node))
            {
                if (BringParameter(clip, graph, parameter) is var name && name != parameter)
                    clip.Set(["nodes", node, "parameters", own], $"${name}");
            }

            graph.TakeNode(clip, node);
            graph.Place(node, x + at.X - places.Min(place => place.At.X), y + at.Y - places.Min(place => place.At.Y));
        }

        clip.Keys("plugins").ForEach(plugin => Bring(clip, graph, "plugins", plugin));
        return names;
    }

    /// <summary>A copy that had to take another name draws other random numbers than the node which has the first.</summary>
    private static Dictionary<string, string> AddCopies(JsonText graph, JsonText clip, double x, double y)
    {
        var names = Merge(graph, clip, x, y);
        foreach (var (_, name) in names.Where(node => node.Key != node.Value))
            graph.Remove("nodes", name, "seedName");
        return names;
    }

    /// <summary>The name under which a graph has another's parameter: its own, unless that stands for another value there.</summary>
    private static string BringParameter(JsonText from, JsonText to, string name)
    {
        if (from.Get("parameters", from.ChainOf(name)[^1]) is not { } value)
            return name;
        bool Has(string other) => JToken.DeepEquals(to.Get("parameters", to.ChainOf(other)[^1]), value);
        var chosen = Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(number => number == 1 ? name : $"{name}{number}")
            .First(other => Has(other) || to.Raw("parameters", other) is null);
        if (!Has(chosen))
            to.Set(["parameters", chosen], value);
        return chosen;
    }

    private static void Bring(JsonText from, JsonText to, params string[] path)
    {
        if (to.Raw(path) is null && from.Raw(path) is { } raw)
            to.SetRaw(path, raw);
    }
}
