using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Graphs;

/// <summary>Reads a graph's JSON, comments and trailing commas included, and reports what does not have a graph's shape.</summary>
internal sealed class GraphParser
{
    private static readonly string[] GraphKeys =
    [
        "$schema",
        "version",
        "description",
        "plugins",
        "needs",
        "parameters",
        "nodes",
        "inputs",
        "outputs",
        "show",
        "layout",
    ];

    private static readonly string[] NodeKeys = ["type", "description", "inputs", "parameters", "assume", "bypass", "seedName"];

    private readonly GraphFile graph;
    private readonly Problems problems;

    private GraphParser(string path, Problems problems) => (graph, this.problems) = (new(path), problems);

    public static GraphFile? Parse(string text, string path, Problems problems) =>
        WrittenJson.Parse(text, path, "a graph's", problems) is { } root ? new GraphParser(path, problems).Read(root) : null;

    private GraphFile? Read(JToken root)
    {
        if (Object(root, null) is not { } top || top["nodes"] is null)
        {
            problems.Add(At(root), null, "A graph is a JSON object with \"nodes\". Copy one that 'wavegraph graphs' lists to start from.");
            return null;
        }

        if (top["version"] is { } version && version.ToString() != $"{GraphFile.FormatVersion}")
        {
            problems.Add(
                At(version),
                null,
                $"The graph has version {version}, and this Wavegraph reads version {GraphFile.FormatVersion}. Update Wavegraph."
            );
            return null;
        }

        top.Allowing(GraphKeys, isShared: true);
        graph.Description = top["description"]?.ToString() ?? "";
        ReadMentions(top, "plugins", graph.Plugins);
        if (top["needs"] is not null)
            graph.Needs = [.. top.Section("needs").Select(Need)];
        ReadSettings(top, graph.Parameters);
        ReadMentions(top, "outputs", graph.Outputs);
        graph.Show.AddRange(Mentions(top["show"], null));
        foreach (var input in top.Section("inputs"))
            graph.Inputs[input.Name] = Mentions(input.Value, null);
        foreach (var node in top.Section("nodes"))
            ReadNode(node);
        return graph;
    }

    private KeyValuePair<string, double> Need(JProperty property)
    {
        if (property.Value.Type is JTokenType.Boolean or JTokenType.Integer or JTokenType.Float)
            return new(property.Name, (double)property.Value);
        problems.Add(
            At(property),
            null,
            $"The need \"{property.Name}\" is true, or the least number that will do. Write it without quotes."
        );
        return new(property.Name, 0);
    }

    private void ReadNode(JProperty property)
    {
        var name = property.Name;
        if (name.Length == 0 || name.AsSpan().ContainsAny("./="))
            problems.Add(At(property), name, "A node's name may not be empty or hold '.', '/' or '='. Rename it.");
        if (Object(property.Value, name) is not { } body || body["type"] is not JValue { Value: string type })
        {
            problems.Add(At(property), name, "A node needs a type. Write { \"type\": \"...\" } with one that 'wavegraph nodes' lists.");
            graph.Unreadable.Add(name);
            return;
        }

        body.Allowing(NodeKeys, isShared: true);
        var node = graph.Nodes[name] = new(name, At(property), new(type.Trim(), At(body["type"]!)));
        foreach (var input in body.Section("inputs"))
            node.Inputs[input.Name] =
                input.Value is JArray ? Mentions(input.Value, name)
                : Mention(input.Value, name) is { } wire ? [wire]
                : [];
        ReadSettings(body, node.Parameters);
        node.Assume.AddRange(Mentions(body["assume"], name));
        node.SeedName = body["seedName"] is { } seedName ? Mention(seedName, name)?.Text : null;
        if (body["bypass"] is JValue { Value: bool bypass })
            node.Bypass = bypass;
        else if (body["bypass"] is { } other)
            problems.Add(At(other), name, "\"bypass\" is true or false, without quotes.");
    }

    private void ReadMentions(WrittenObject owner, string key, OrderedDictionary<string, Mention> into)
    {
        foreach (var property in owner.Section(key))
        {
            if (Mention(property.Value, null) is { } mention)
                into[property.Name] = mention;
        }
    }

    private void ReadSettings(WrittenObject owner, OrderedDictionary<string, Setting> into)
    {
        foreach (var property in owner.Section("parameters"))
            into[property.Name] = new(property.Value, At(property), graph.Folder);
    }

    private List<Mention> Mentions(JToken? oneOrMany, string? node) =>
        [.. WrittenObject.Each(oneOrMany).Select(item => Mention(item, node)).OfType<Mention>()];

    private Mention? Mention(JToken token, string? node)
    {
        if (token is JValue { Value: string text })
            return new(text.Trim(), At(token));
        problems.Add(At(token), node, $"{token.ToString(Formatting.None)} stands where one name belongs. Write the name in quotes.");
        return null;
    }

    private WrittenObject? Object(JToken token, string? node) => token is JObject body ? new(body, graph.Path, problems, node) : null;

    private Location At(JToken token) => WrittenJson.Where(token, graph.Path);
}
