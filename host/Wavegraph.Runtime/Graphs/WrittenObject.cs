using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Graphs;

/// <summary>An object in a graph or a sweep. Its keys count in any letter case, and null counts as left out.</summary>
/// <param name="body">The object.</param>
/// <param name="path">Its file.</param>
/// <param name="problems">Hears of what is wrong with its keys.</param>
/// <param name="node">The node that it describes, if any.</param>
internal sealed class WrittenObject(JObject body, string path, Problems problems, string? node = null)
{
    public JToken? this[string key] =>
        body.GetValue(key, StringComparison.OrdinalIgnoreCase) is { Type: not JTokenType.Null } value ? value : null;

    /// <summary>The items of a list, or the one value that stands in its place.</summary>
    public static JToken[] Each(JToken? oneOrMany) =>
        oneOrMany switch
        {
            null or { Type: JTokenType.Null } => [],
            JArray many => [.. many],
            _ => [oneOrMany],
        };

    /// <summary>Reports the keys that mean nothing.</summary>
    /// <param name="known">Those that do.</param>
    /// <param name="isShared">Whether other tools may keep keys here. Only a slip of the pen, which would change the run, is then an error.</param>
    public WrittenObject Allowing(string[] known, bool isShared = false)
    {
        foreach (var key in Distinct(body).Where(key => !known.Contains(key.Name, Spelling.AnyCase)))
        {
            if (Words.Suggest(key.Name, known, isShared ? "" : null) is { Length: > 0 } remedy)
                problems.Add(At(key), node, $"\"{key.Name}\" means nothing here. {remedy}");
            else
                problems.Warn(At(key), node, $"\"{key.Name}\" means nothing here and is ignored. The keys are {string.Join(", ", known)}.");
        }

        return this;
    }

    /// <summary>The names and values under a key.</summary>
    public List<JProperty> Section(string key, string example = "\"name\": ...")
    {
        if (this[key] is { } wrong and not JObject)
            problems.Add(At(wrong), node, $"\"{key}\" holds names with values. Write it as {{ {example} }}.");
        return this[key] is JObject section ? Distinct(section) : [];
    }

    private List<JProperty> Distinct(JObject owner)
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

    private Location At(JToken token) => WrittenJson.Where(token, path);
}
