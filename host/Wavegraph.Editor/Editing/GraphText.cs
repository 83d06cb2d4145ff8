using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Editor.Editing;

/// <summary>Changes to a graph's text that keep its references in step.</summary>
internal static class GraphText
{
    public static string NodeOf(string reference) => reference.Split('.', '/')[0].Trim();

    public static string FreeName(string wanted, IEnumerable<string> taken)
    {
        var names = taken.ToHashSet(Spelling.AnyCase);
        var stem = wanted.TrimEnd("0123456789".ToCharArray());
        return !names.Contains(wanted)
            ? wanted
            : Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{stem}{number}").First(name => !names.Contains(name));
    }

    /// <summary>
    /// Where the graph names a node, and the name, spelled as the node is. Later items of a list come first, so they can be removed in turn.
    /// </summary>
    public static List<(string[] Path, string Text)> References(this JsonText graph)
    {
        IEnumerable<string[]> OneOrMany(params string[] path) =>
            graph.Raw(path) is ['[', ..] ? Enumerable.Reverse(graph.Keys(path)).Select(index => (string[])[.. path, index]) : [path];
        var nodes = graph.Keys("nodes").ToHashSet(Spelling.AnyCase);
        string Respelled(string text) => nodes.TryGetValue(NodeOf(text), out var node) ? node + text[node.Length..] : text;
        IEnumerable<string[]> paths =
        [
            .. graph
                .Keys("nodes")
                .SelectMany(node => graph.Keys("nodes", node, "inputs").SelectMany(port => OneOrMany("nodes", node, "inputs", port))),
            .. graph.Keys("inputs").SelectMany(input => OneOrMany("inputs", input)),
            .. graph.Keys("outputs").Select(output => new[] { "outputs", output }),
            .. OneOrMany("show"),
        ];
        return
        [
            .. paths
                .Select(path => (Path: path, Value: graph.Get(path)))
                .Where(entry => entry.Value?.Type == JTokenType.String)
                .Select(entry => (entry.Path, Respelled($"{entry.Value}".Trim()))),
        ];
    }

    public static void RenameNode(this JsonText graph, string old, string name)
    {
        foreach (var (path, text) in graph.References().Where(reference => NodeOf(reference.Text) == old))
            graph.Set(path, name + text[old.Length..]);
        graph.RenameKey(["nodes", old], name);
        if (!Spelling.Same(old, name))
            graph.Remove("layout", name);
        graph.RenameKey(["layout", old], name);
    }

    public static void RemoveNodes(this JsonText graph, IReadOnlyCollection<string> names)
    {
        foreach (var name in names)
        {
            graph.RemoveWithComments("nodes", name);
            graph.Prune("layout", name);
        }

        foreach (var (path, _) in graph.References().Where(reference => names.Contains(NodeOf(reference.Text), Spelling.AnyCase)))
            graph.RemoveReference(path);
    }

    public static void RemoveReference(this JsonText graph, string[] path)
    {
        if (path is ["nodes", _, _, _, _] && graph.Keys(path[..^1]).Count == 1)
            graph.Prune(path[..^1]);
        else if (path.Length > 1)
            graph.Prune(path);
        else
            graph.Remove(path);
    }

    public static void Place(this JsonText graph, string node, double x, double y) =>
        graph.Set(["layout", node], new JArray((long)Math.Round(x), (long)Math.Round(y)));

    public static (double X, double Y)? PlaceOf(this JsonText graph, string node) =>
        graph.Get("layout", node)
            is JArray
                and [JValue { Type: JTokenType.Integer or JTokenType.Float } x, JValue { Type: JTokenType.Integer or JTokenType.Float } y]
        && Math.Abs((double)x) + Math.Abs((double)y) < 1e7
            ? ((double)x, (double)y)
            : null;

    /// <summary>Copies a node from another graph, with the comments in it and about it.</summary>
    public static void TakeNode(this JsonText graph, JsonText from, string node)
    {
        graph.SetRaw(["nodes", node], from.Raw("nodes", node)!);
        graph.Annotate(["nodes", node], from.CommentsOn("nodes", node));
    }

    /// <summary>Wires a source to an input, beside any wires that it has.</summary>
    public static void AddWire(this JsonText graph, string node, string port, string source)
    {
        string[] input = ["nodes", node, "inputs", port];
        if (graph.Get(input) is null or { Type: JTokenType.Null })
            graph.Set(input, source);
        else
            graph.Add(input, source);
    }

    /// <summary>The graph's parameter that a value stands for, if it is written as <c>$name</c>.</summary>
    public static string? ParameterAt(this JsonText graph, params string[] path) =>
        graph.Get(path) is JValue { Value: string and ['$', not '$', ..] and var text } ? text[1..] : null;

    /// <summary>The names of the graph's parameters that a node uses, with the node's own for each.</summary>
    public static List<(string Own, string Graph)> ParametersUsedBy(this JsonText graph, string node) =>
        [
            .. from own in graph.Keys("nodes", node, "parameters")
            let used = graph.ParameterAt("nodes", node, "parameters", own)
            where used is not null
            select (own, used),
        ];

    /// <summary>A graph's parameter, and those that it stands for in turn.</summary>
    public static List<string> ChainOf(this JsonText graph, string parameter)
    {
        List<string> chain = [parameter];
        while (graph.ParameterAt("parameters", chain[^1]) is { } next && !chain.Contains(next, Spelling.AnyCase))
            chain.Add(next);
        return chain;
    }
}
