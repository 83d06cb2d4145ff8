using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Studies.Sweeps;

/// <summary>Reads a sweep's JSON, and reports all that is wrong with its shape at once.</summary>
internal sealed class SweepParser
{
    private const int DefaultSamples = 20;

    private readonly string path,
        folder;
    private readonly GraphLibrary library;
    private readonly Problems problems = new();

    private SweepParser(string path, GraphLibrary library) =>
        (this.path, folder, this.library) = (path, Path.GetDirectoryName(Path.GetFullPath(path))!, library);

    public static SweepFile Read(string pathOrName, GraphLibrary library)
    {
        var path =
            library.Exists(pathOrName) ? pathOrName
            : library.IsShipped(pathOrName) ? library.Shipped(pathOrName)
            : throw new InputException(
                $"There is no sweep '{pathOrName}', as a file or among the shipped ones. {Suggest(pathOrName, library)}"
            );
        var parser = new SweepParser(path, library);
        var sweep = WrittenJson.Parse(library.Unsaved(path) ?? WrittenJson.ReadText(path), path, "a sweep's", parser.problems) is { } root
            ? parser.Read(root)
            : null;
        parser.problems.ThrowOnErrors();
        return sweep!;
    }

    private static string Suggest(string wrong, GraphLibrary library) =>
        Words.Suggest(
            wrong,
            PathPattern.Find("studies/*.json", library.Folder ?? "").Select(file => $"studies/{Path.GetFileNameWithoutExtension(file)}")
        );

    private SweepFile? Read(JToken root)
    {
        if (root is not JObject body || body.GetValue("graphs", StringComparison.OrdinalIgnoreCase) is null or JArray { Count: 0 })
            return Wrong<SweepFile>(
                root,
                "A sweep is a JSON object with \"graphs\", such as { \"graphs\": [\"wifi-doppler\"], \"seeds\": 5 }."
            );
        var top = Keys(
            body,
            "$schema",
            "version",
            "description",
            "graphs",
            "inputs",
            "heldOut",
            "parameters",
            "samples",
            "seeds",
            "rankBy",
            "best"
        );
        if (top["version"] is { } version && version.ToString() != $"{SweepFile.FormatVersion}")
            return Wrong<SweepFile>(
                version,
                $"The sweep has version {version}, and this Wavegraph reads {SweepFile.FormatVersion}. Update Wavegraph."
            );

        var common = Parameters(top);
        var best = Text(top["best"])?.ToLowerInvariant();
        if (best is not (null or "lowest" or "highest"))
            Wrong<string>(top["best"]!, "\"best\" is \"lowest\" or \"highest\".");
        return new(Path.GetFullPath(path))
        {
            Description = Text(top["description"]) ?? "",
            Contenders = Contenders(top["graphs"]!, common),
            Inputs = Inputs(top["inputs"], top["heldOut"]),
            Samples = top["samples"] is { } samples ? (int)Whole(samples, 1, Sweep.MostRuns) : DefaultSamples,
            Seeds = Seeds(top["seeds"]),
            RankBy = [.. WrittenObject.Each(top["rankBy"]).Select(Text).OfType<string>()],
            Best =
                best is null ? null
                : best == "highest" ? Better.Higher
                : Better.Lower,
        };
    }

    private List<Contender> Contenders(JToken listed, List<Varied> common)
    {
        var contenders = new List<Contender>();
        foreach (var entry in WrittenObject.Each(listed))
        {
            if (Contender(entry, common) is not { } contender)
                continue;
            if (contenders.Exists(other => other.Name == contender.Name))
                Wrong<Contender>(entry, $"Two entries are called '{contender.Name}'. Give each a \"name\" of its own.");
            contenders.Add(contender);
        }

        return contenders;
    }

    private Contender? Contender(JToken entry, List<Varied> common)
    {
        var keys = Keys(entry, "graph", "tracks", "name", "parameters");
        var (graph, tracks, own) = (Text(entry is JObject ? keys["graph"] : entry), Text(keys["tracks"]), Parameters(keys));
        if ((graph is null) == (tracks is null))
            return Wrong<Contender>(entry, "An entry of \"graphs\" names either a \"graph\" or another tool's \"tracks\".");

        // Of what the graphs share, only the scoring concerns finished tracks.
        var shared = common.Where(varied => tracks is null || varied.Target.StartsWith("results.", StringComparison.Ordinal));
        List<Varied> parameters = [.. shared.Where(varied => !own.Exists(mine => mine.Target == varied.Target)), .. own];
        var name = Text(keys["name"]) ?? tracks ?? Path.GetFileNameWithoutExtension(graph)!;
        if (tracks is not null)
            return new(name, library.Shipped("commands/score-tracks"), new(tracks, At(entry), folder), parameters);
        var file = Array.Find([Path.GetFullPath(graph!, folder), Path.GetFullPath(graph + ".json", folder)], library.Exists);

        // A sweep is often named after its graph.
        if (file == Path.GetFullPath(path))
            file = null;
        return (file ?? (library.IsShipped(graph!) ? library.Shipped(graph!) : null)) is { } found
            ? new(name, found, null, parameters)
            : Wrong<Contender>(
                entry,
                $"There is no graph '{graph}' beside the sweep or among the shipped ones. {Words.Suggest(graph!, library.Names)}"
            );
    }

    private List<SweepInput> Inputs(JToken? ranked, JToken? heldOut)
    {
        var kept = WrittenObject.Each(heldOut).SelectMany(entry => Matches(entry, isHeldOut: true)).ToList();
        var keptPaths = kept.Select(input => input.Path).ToHashSet();
        var others = WrittenObject
            .Each(ranked)
            .SelectMany(entry => Matches(entry, isHeldOut: false))
            .Where(input => !keptPaths.Contains(input.Path))
            .ToList();
        if (others.Count == 0 && kept.Count > 0)
            Wrong<SweepInput>(heldOut!, "Every input is held out, which leaves none to rank on. List others under \"inputs\".");
        List<SweepInput> inputs = [.. others.Concat(kept).DistinctBy(input => JsonConvert.SerializeObject(input))];
        if (inputs.CountBy(input => input.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            Wrong<SweepInput>(ranked!, $"Two inputs are called '{twice}'. Give each a \"name\" of its own.");
        return inputs.Count > 0 ? inputs : [new("example", new Dictionary<string, string>(), false)];
    }

    private List<SweepInput> Matches(JToken entry, bool isHeldOut)
    {
        var keys = Keys(entry, "input", "site", "truth", "offset", "name");

        // An option is one value, or one for each of some sources. The first input is the pattern.
        List<(string Option, string Key, JToken Value)> given =
        [
            .. from option in (string[])["input", "site", "truth", "offset"]
            let value = option == "input" && entry is not JObject ? entry : keys[option]
            where value is not null
            from each in (value as JObject)?.Properties().Select(node => ($"{node.Name}.{option}", node.Value)) ?? [(option, value)]
            select (option, each.Item1, each.Item2),
        ];
        if (given is not [("input", var main, var written), ..] || Text(written) is not { } pattern || Address.Is(pattern))
            return Wrong<List<SweepInput>>(
                entry,
                "An input is a path, or { \"input\": PATH, \"site\": FILE, \"truth\": FILE }. Record a live one first."
            ) ?? [];
        var (from, found) = (folder, PathPattern.Find(pattern, folder));
        if (found.Count == 0 && library.Folder is { } shipped)
            (from, found) = (shipped, PathPattern.Find(pattern, shipped));
        if (found.Count == 0)
            Wrong<SweepInput>(entry, $"Nothing matches '{pattern}'. A path counts from the sweep's folder, {folder}.");
        return found.ConvertAll(input =>
        {
            var options = new Dictionary<string, string> { [main] = input };
            foreach (var (option, key, value) in given.Skip(1))
            {
                if (option == "offset")
                    options[key] = $"{Number(value)}";
                else if (Text(value) is { } file)
                    options[key] = library.Resolve(Sweep.Filled(file, input), folder);
            }

            var label = Text(keys["name"]) is { } name ? Sweep.Filled(name, input) : null;
            return new SweepInput(label ?? (Path.IsPathRooted(pattern) ? input : Path.GetRelativePath(from, input)), options, isHeldOut);
        });
    }

    private List<Varied> Parameters(WrittenObject owner) =>
        [.. owner.Section("parameters", "\"NODE.PARAMETER\": [1, 2]").Select(Parameter).OfType<Varied>()];

    private Varied? Parameter(JProperty property)
    {
        var target = property.Name.Trim();
        if (property.Value is JArray { Count: 0 })
            return Wrong<Varied>(property, $"'{target}' has no values. List some, or write [[]] for an empty list as its one value.");
        if (property.Value is not JObject body)
            return new(
                target,
                [
                    .. (property.Value as JArray ?? (IEnumerable<JToken>)[property.Value]).DistinctBy(value =>
                        value.ToString(Formatting.None)
                    ),
                ],
                null,
                At(property)
            );

        var keys = Keys(body, "from", "to", "log", "whole");
        var range = new RandomRange(Number(keys["from"]), Number(keys["to"]), Flag(keys["log"]), Flag(keys["whole"]));
        return range.From < range.To && !(range.IsLog && range.From <= 0) && !(range.IsWhole && Math.Ceiling(range.From) > range.To)
            ? new(target, [], range, At(property))
            : Wrong<Varied>(property, $"The range of '{target}' needs numbers with \"from\" below \"to\", and above 0 with \"log\".");
    }

    private List<long> Seeds(JToken? seeds) =>
        seeds switch
        {
            null => [0],
            JArray { Count: > 0 } listed => [.. listed.Select(seed => Whole(seed, -1e15, 1e15)).Distinct()],
            _ => [.. Enumerable.Range(0, (int)Whole(seeds, 1, Sweep.MostRuns)).Select(seed => (long)seed)],
        };

    private WrittenObject Keys(JToken entry, params string[] known) =>
        new WrittenObject(entry as JObject ?? [], path, problems).Allowing(known);

    private string? Text(JToken? token) =>
        token is null ? null
        : token is JValue { Value: string text } && !text.Contains('\0')
            ? text.Trim() is { Length: > 0 } trimmed ? trimmed
                : null
        : Wrong<string>(token, $"{token.ToString(Formatting.None)} stands where text belongs. Write it in quotes.");

    private static double Number(JToken? token) =>
        double.TryParse(token?.ToString(), System.Globalization.NumberStyles.Float, null, out var number) && double.IsFinite(number)
            ? number
            : double.NaN;

    private bool Flag(JToken? token) =>
        token is not null
        && (bool.TryParse(token.ToString(), out var flag) ? flag : Wrong<string>(token, "Write true or false here.") is not null);

    private long Whole(JToken token, double least, double most)
    {
        var number = Number(token);
        if (double.IsInteger(number) && number >= least && number <= most)
            return (long)number;
        Wrong<string>(token, $"{token.ToString(Formatting.None)} stands where a whole number from {least:0} to {most:0} belongs.");
        return 1;
    }

    private T? Wrong<T>(JToken where, string message)
        where T : class
    {
        problems.Add(At(where), null, message);
        return null;
    }

    private Location At(JToken token) => WrittenJson.Where(token, path);
}
