using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Report;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Studies;

/// <summary>A receipt read back: the graph that repeats its run, and what differs in the receipt of that repeat.</summary>
internal sealed class Replay
{
    private readonly string path;
    private readonly JObject receipt;
    private readonly List<string> incomparable;
    private readonly (string? Then, string? Now)[] moves;

    /// <param name="path">A receipt, or the folder that holds it.</param>
    /// <param name="shippedFolder">Where this installation's scenes are.</param>
    public Replay(string path, string? shippedFolder)
    {
        this.path = Directory.Exists(path) ? Path.Combine(path, Receipt.FileName) : path;
        receipt = Read(this.path);
        incomparable = (long)receipt["version"]! == 1 ? ReceiptMigration.FromVersion1(receipt) : [];
        if (receipt["complete"] is JValue { Value: false })
            throw new InputException(
                "The run was stopped before the end of its input, as a live one always is, so it cannot be repeated. "
                    + "Let a run end by itself, or record a live one with --set source.record=NAME and run the recording."
            );
        moves = [((string?)receipt["shipped"], shippedFolder), ((string?)receipt["folder"], Environment.CurrentDirectory)];
    }

    public long Seed => (long)receipt["seed"]!;

    /// <summary>The parameters that were changed while it ran.</summary>
    public List<ParameterChange> Changes =>
        [
            .. (receipt["changes"] as JArray ?? [])
                .OfType<JObject>()
                .Select(change => new ParameterChange(
                    0,
                    Entries(change["after"]).ToDictionary(wire => wire.Key, wire => (wire.Value as JValue)?.Value as long? ?? 0),
                    Entries(change["parameters"]).ToDictionary(node => node.Key, node => node.Value as JObject ?? [])
                )),
        ];

    public string Folder => Path.GetDirectoryName(Path.GetFullPath(path))!;

    /// <summary>The graph as it ran, whatever has become of its files.</summary>
    public GraphFile Graph()
    {
        var where = new Location(path);
        var graph = new GraphFile(path) { Description = (string?)receipt["graph"]!["description"] ?? "" };
        foreach (var (name, version) in Entries(receipt["plugins"]))
            graph.Plugins[name] = new($"{version}", where);
        foreach (var (name, body) in Entries(receipt["graph"]!["nodes"]))
        {
            var node = graph.Nodes[name] = new(name, where, new($"{(body as JObject)?["type"]}", where));
            foreach (var (port, wire) in Entries((body as JObject)?["inputs"]))
                node.Inputs[port] = [.. WrittenObject.Each(wire).Select(each => new Mention($"{each}", where))];
            foreach (var (parameter, value) in Entries((body as JObject)?["parameters"]))
                node.Parameters[parameter] = new(AsWritten(value), where, graph.Folder);
            node.SeedName = (body as JObject)?["seedName"]?.ToString();
            node.Assume.AddRange(((body as JObject)?["assume"] ?? new JArray()).Select(fact => new Mention($"{fact}", where)));
        }

        graph.Show.AddRange((receipt["graph"]!["show"] ?? new JArray()).Select(wire => new Mention($"{wire}", where)));
        return graph;
    }

    /// <summary>What the repeat in <paramref name="folder"/> had that was not the same, and which of its outputs are not.</summary>
    public (List<string> Causes, List<string> Outputs, List<string> Same) Compare(string folder)
    {
        var again = Read(Path.Combine(folder, Receipt.FileName));
        var causes = new List<string>();
        if ($"{receipt["wavegraph"]}" != $"{again["wavegraph"]}")
            causes.Add($"Wavegraph was {receipt["wavegraph"]} and is {again["wavegraph"]}.");
        foreach (var (name, version) in Entries(receipt["plugins"]).Where(plugin => again["plugins"]![plugin.Key] is not null))
        {
            if ($"{version}" != $"{again["plugins"]![name]}")
                causes.Add($"The plugin {name} was {version} and is {again["plugins"]![name]}.");
            else if ($"{(receipt["builds"] as JObject)?[name]}" != $"{again["builds"]![name]}")
                causes.Add($"The plugin {name} is another build of {version}.");
        }

        causes.AddRange(Differences("input", Hashes(receipt["inputs"], Moved), Hashes(again["inputs"], name => name), "read"));
        var (before, after) = (Hashes(receipt["outputs"], name => name), Hashes(again["outputs"], name => name));

        // The report holds timings.
        before.Remove(RunReport.FileName);
        after.Remove(RunReport.FileName);
        foreach (var name in incomparable.Where(name => before.Remove(name) | after.Remove(name)))
            causes.Add($"{name} has other figures than when the run was made, and is not compared.");
        return (causes, [.. Differences("output", before, after, "written")], [.. before.Intersect(after).Select(file => file.Key)]);
    }

    private static JObject Read(string path)
    {
        const string Remedy = $"Give the {Receipt.FileName} of a run's folder.";
        if (!File.Exists(path))
            throw new InputException($"{path} does not exist. {Remedy}");
        var problems = new Problems();
        var root = WrittenJson.Parse(File.ReadAllText(path), path, "a receipt's", problems);
        problems.ThrowOnErrors();
        if (root is not JObject receipt || receipt["graph"] is not JObject || receipt["seed"] is not JValue { Value: long })
            throw new InputException($"{path} is not a receipt. {Remedy}");
        return receipt["version"] is JValue { Value: long and >= 1 and <= Receipt.FormatVersion }
            ? receipt
            : throw new InputException(
                $"{path} has version {receipt["version"]?.ToString(Formatting.None)}, which Wavegraph {PluginManifest.CurrentSdk.ToString(3)} cannot read. Update Wavegraph."
            );
    }

    private static IEnumerable<KeyValuePair<string, JToken>> Entries(JToken? section) =>
        ((section as JObject)?.Properties() ?? []).Select(property => KeyValuePair.Create(property.Name, property.Value));

    private static Dictionary<string, string> Hashes(JToken? files, Func<string, string> name) =>
        (files as JArray ?? [])
            .OfType<JObject>()
            .DistinctBy(file => name($"{file["path"]}"))
            .ToDictionary(file => name($"{file["path"]}"), file => $"{file["xxh128"]}");

    private static IEnumerable<string> Differences(
        string what,
        Dictionary<string, string> before,
        Dictionary<string, string> after,
        string used
    ) =>
        from name in before.Keys.Union(after.Keys)
        where before.GetValueOrDefault(name) != after.GetValueOrDefault(name)
        let how = !after.ContainsKey(name) ? $"was not {used} this time"
        : !before.ContainsKey(name) ? $"was not {used} the first time"
        : "differs"
        select $"The {what} {name} {how}.";

    private JToken AsWritten(JToken value) =>
        value switch
        {
            JArray list => new JArray(list.Select(item => item is JValue { Value: string text } ? Moved(text) : item)),
            JValue { Value: string text } => text.StartsWith('$') ? "$" + text : Moved(text),
            _ => value,
        };

    /// <summary>A path that is gone, in the same place under this installation or under the current folder, if it is there.</summary>
    private string Moved(string text) =>
        Path.Exists(text)
            ? text
            : (
                from move in moves
                where move is ([_, ..], not null) && text.StartsWith(move.Then, StringComparison.Ordinal)
                let rest = text[move.Then!.Length..]
                // The receipt may come from a system with the other separator.
                where rest is ['/' or '\\', ..]
                select move.Now + rest.Replace(rest[0], Path.DirectorySeparatorChar)
            ).FirstOrDefault(Path.Exists) ?? text;
}
