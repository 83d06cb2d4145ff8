using Newtonsoft.Json;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Graphs;
using Places = System.Collections.Generic.Dictionary<string, (double X, double Y)>;

namespace Wavegraph.Editor.Editing;

/// <summary>Nodes travel as a graph of their own, with the comments inside them, so they paste into any window or text file.</summary>
internal static class Clipboard
{
    private const double Offset = 40;

    /// <summary>These nodes with the wires between them, their places, and the graph's parameters that they use.</summary>
    public static JsonText Copy(JsonText graph, IReadOnlyList<string> nodes, Places places)
    {
        var copy = new JsonText(Workspace.EmptyGraph);
        foreach (var node in graph.Keys("nodes").Where(nodes.Contains))
        {
            copy.SetRaw(["nodes", node], graph.Raw("nodes", node)!);
            copy.Place(node, places[node].X, places[node].Y);
            foreach (var (_, parameter) in graph.ParametersUsedBy(node))
                Bring(graph, copy, "parameters", parameter);
        }

        foreach (var (path, _) in copy.References().Where(reference => !nodes.Contains(GraphText.NodeOf(reference.Text))))
            copy.RemoveReference(path);
        graph.Keys("plugins").ForEach(plugin => Bring(graph, copy, "plugins", plugin));
        return copy;
    }

    public static List<string> Paste(JsonText graph, string text, double x, double y)
    {
        var clip = new JsonText(text);
        try
        {
            if (
                clip.Raw("nodes") is ['{', ..]
                && clip.Keys("nodes") is { Count: > 0 } names
                && names.Distinct(Spelling.AnyCase).Count() == names.Count
            )
                return [.. Merge(graph, clip, x, y).Values];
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
        var names = Merge(
            graph,
            Copy(graph, nodes, places),
            nodes.Min(node => places[node].X) + Offset,
            nodes.Min(node => places[node].Y) + Offset
        );
        foreach (var (path, text) in graph.References())
        {
            if (path is ["nodes", var node, _, var port] && nodes.Contains(node) && !nodes.Contains(GraphText.NodeOf(text)))
                graph.Set(["nodes", names[node], "inputs", port], text);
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
            graph.SetRaw(["nodes", node], clip.Raw("nodes", node)!);
            graph.Place(node, x + at.X - places.Min(place => place.At.X), y + at.Y - places.Min(place => place.At.Y));
            foreach (var (_, parameter) in clip.ParametersUsedBy(node))
                Bring(clip, graph, "parameters", parameter);
        }

        clip.Keys("plugins").ForEach(plugin => Bring(clip, graph, "plugins", plugin));
        return names;
    }

    private static void Bring(JsonText from, JsonText to, params string[] path)
    {
        if (to.Raw(path) is null && from.Raw(path) is { } raw)
            to.SetRaw(path, raw);
    }
}
