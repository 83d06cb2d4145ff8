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
        "parameters",
        "nodes",
        "inputs",
        "outputs",
        "show",
        "layout",
    ];

    private static readonly string[] NodeKeys = ["type", "description", "inputs", "parameters", "assume", "bypass"];

    private readonly GraphFile graph;
    private readonly Problems problems;

    private GraphParser(string path, Problems problems) => (graph, this.problems) = (new(path), problems);

    public static GraphFile? Parse(string text, string path, Problems problems) =>
        WrittenJson.Parse(text, path, "a graph's", problems) is { } root ? new GraphParser(path, problems).Read(root) : null;

    private static JToken? Value(JObject owner, string key) => owner.GetValue(key, StringComparison.OrdinalIgnoreCase);

    private GraphFile? Read(JToken root)
    {
        if (root is not JObject top || Value(top, "nodes") is null)
        {
            problems.Add(At(root), null, "A graph is a JSON object with \"nodes\". Copy one that 'wavegraph graphs' lists to start from.");
            return null;
        }

        if (Value(top, "version") is { } version && version.ToString() != $"{GraphFile.FormatVersion}")
        {
            problems.Add(
                At(version),
                null,
                $"The graph has version {version}, and this Wavegraph reads version {GraphFile.FormatVersion}. Update Wavegraph."
            );
            return null;
        }

        CheckKeys(top, GraphKeys, null);
        graph.Description = Value(top, "description")?.ToString() ?? "";
        ReadMentions(top, "plugins", null, graph.Plugins);
        ReadSettings(top, null, graph.Parameters);
        ReadMentions(top, "outputs", null, graph.Outputs);
        graph.Show.AddRange(Mentions(Value(top, "show"), null));
        foreach (var input in Section(top, "inputs", null))
            graph.Inputs[input.Name] = Mentions(input.Value, null);
        foreach (var node in Section(top, "nodes", null))
            ReadNode(node);
        return graph;
    }

    private void ReadNode(JProperty property)
    {
        var name = property.Name;
        if (name.Length == 0 || name.AsSpan().ContainsAny("./="))
            problems.Add(At(property), name, "A node's name may not be empty or hold '.', '/' or '='. Rename it.");
        if (property.Value is not JObject body || Value(body, "type") is not JValue { Value: string type })
        {
            problems.Add(At(property), name, "A node needs a type. Write { \"type\": \"...\" } with one that 'wavegraph nodes' lists.");
            graph.Unreadable.Add(name);
            return;
        }

        CheckKeys(body, NodeKeys, name);
        var node = graph.Nodes[name] = new(name, At(property), new(type.Trim(), At(Value(body, "type")!)));
        ReadMentions(body, "inputs", name, node.Inputs);
        ReadSettings(body, name, node.Parameters);
        node.Assume.AddRange(Mentions(Value(body, "assume"), name));
        if (Value(body, "bypass") is JValue { Value: bool bypass })
            node.Bypass = bypass;
        else if (Value(body, "bypass") is { } other)
            problems.Add(At(other), name, "\"bypass\" is true or false, without quotes.");
    }

    private void ReadMentions(JObject owner, string key, string? node, OrderedDictionary<string, Mention> into)
    {
        foreach (var property in Section(owner, key, node))
        {
            if (Mention(property.Value, node) is { } mention)
                into[property.Name] = mention;
        }
    }

    private void ReadSettings(JObject owner, string? node, OrderedDictionary<string, Setting> into)
    {
        foreach (var property in Section(owner, "parameters", node))
            into[property.Name] = new(property.Value, At(property), graph.Folder);
    }

    private List<JProperty> Section(JObject owner, string key, string? node)
    {
        if (Value(owner, key) is { Type: not (JTokenType.Object or JTokenType.Null) } wrong)
            problems.Add(At(wrong), node, $"\"{key}\" holds names with values. Write it as {{ \"name\": ... }}.");
        return Value(owner, key) is JObject section ? Distinct(section, node) : [];
    }

    private List<Mention> Mentions(JToken? oneOrMany, string? node)
    {
        IEnumerable<JToken> items = oneOrMany switch
        {
            null or { Type: JTokenType.Null } => [],
            JArray many => many,
            _ => [oneOrMany],
        };
        return [.. items.Select(item => Mention(item, node)).OfType<Mention>()];
    }

    private Mention? Mention(JToken token, string? node)
    {
        if (token is JValue { Value: string text })
            return new(text.Trim(), At(token));
        problems.Add(At(token), node, $"{token.ToString(Formatting.None)} stands where one name belongs. Write the name in quotes.");
        return null;
    }

    private void CheckKeys(JObject owner, string[] known, string? node)
    {
        foreach (var property in Distinct(owner, node).Where(property => !known.Contains(property.Name, Spelling.AnyCase)))
        {
            // A slip of the pen would change the run. Anything else may be another tool's, and is only pointed out.
            if (Spelling.Suggest(property.Name, known, "") is { Length: > 0 } nearest)
                problems.Add(At(property), node, $"\"{property.Name}\" means nothing here. {nearest}");
            else
                problems.Warn(
                    At(property),
                    node,
                    $"\"{property.Name}\" means nothing here and is ignored. The keys are {string.Join(", ", known)}."
                );
        }
    }

    private List<JProperty> Distinct(JObject owner, string? node)
    {
        var first = new OrderedDictionary<string, JProperty>(Spelling.AnyCase);
        foreach (var property in owner.Properties().Where(property => !first.TryAdd(property.Name, property)))
        {
            problems.Add(
                At(property),
                node,
                $"\"{first[property.Name].Name}\" and \"{property.Name}\" differ only in letter case, so they are one key. Remove or rename one."
            );
        }

        return [.. first.Values];
    }

    private Location At(JToken token) => WrittenJson.Where(token, graph.Path);
}
