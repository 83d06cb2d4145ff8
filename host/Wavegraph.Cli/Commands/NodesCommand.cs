using System.CommandLine;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Cli.Commands;

internal static class NodesCommand
{
    public static Command Create()
    {
        var type = new Argument<string?>("TYPE")
        {
            Description = "A node type to describe in full, or words to search for.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var json = new Option<bool>("--json") { Description = "Prints an array of the nodes' declarations." };
        var schema = new Option<bool>("--schema")
        {
            Description = "Prints the JSON Schema of graph files, for completion in a text editor.",
        };
        var command = new Command("nodes", "Lists the installed nodes, or describes one.")
        {
            type,
            json,
            schema,
            Installation.PluginsOption,
        };
        command.SetAction(parsed =>
        {
            var catalog = Installation.Catalog(parsed.GetValue(Installation.PluginsOption));
            var kinds = Matching(catalog, parsed.GetValue(type));
            if (parsed.GetValue(schema))
                Console.WriteLine(GraphSchema.Of(kinds.Select(kind => kind.Description)));
            else if (parsed.GetValue(json))
                Console.WriteLine(new JArray(kinds.Select(ToJson)));
            else if (kinds is [var only])
                Describe(only);
            else
                Terminal.WriteColumns(kinds.Select(kind => new[] { kind.Description.Type, kind.Description.Help }));
        });
        return command.WithExamples("nodes", "nodes signal.high-pass", "nodes doppler", "nodes --schema > graph.schema.json");
    }

    private static List<NodeKind> Matching(Catalog catalog, string? word)
    {
        if (word is not null && catalog.Find(word) is { } exact)
            return [exact];
        // Every word must occur, in the singular or the plural, in British or American spelling. A tracker is what tracks.
        static string Plain(string text) => text.ToLowerInvariant().Replace("iz", "is").Replace("tracker", "tracking");
        var words = Plain(word ?? "")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(each => each.Length > 4 ? each.TrimEnd('s') : each)
            .ToList();
        var found = catalog
            .Kinds.Where(kind =>
                words.TrueForAll(Plain($"{kind.Description.Type} {kind.Description.Help} {kind.Description.Remarks}").Contains)
            )
            .ToList();
        return found.Count > 0
            ? found
            : throw new InputException(
                $"No node matches '{word}'. {Words.Suggest(word ?? "", catalog.Kinds.Select(kind => kind.Description.Type), "'wavegraph nodes' lists them all.")}"
            );
    }

    private static JObject ToJson(NodeKind kind)
    {
        var node = JObject.Parse(ManifestFile.ToJson(kind.Description));
        node.Remove("className");
        node["plugin"] = kind.Plugin?.Name;
        return node;
    }

    private static void Describe(NodeKind kind)
    {
        var node = kind.Description;
        Console.WriteLine(
            Terminal.Plain($"{node.Type} ({kind.Plugin?.Name} {kind.Plugin?.Manifest.Version})\n\n{node.Help} {node.Remarks}".TrimEnd())
        );
        Section("Inputs", node.Inputs.Select(Row));
        Section("Outputs", node.Outputs.Select(Row));
        Section(
            "Parameters",
            node.Parameters.Select(parameter =>
                new[]
                {
                    parameter.Name,
                    parameter.IsRequired ? "required" : parameter.Default.ToString(Formatting.None),
                    $"{parameter.Help} Takes {ParameterCheck.Expectation(parameter)}.",
                }
            )
        );
    }

    private static string[] Row(PortDescription port)
    {
        static string Listed(string verb, IReadOnlyList<string> facts) => facts.Count > 0 ? $" {verb} {string.Join(", ", facts)}." : "";
        return
        [
            port.Name,
            port.Type + (port.IsMany ? ", any number" : "") + (port.Optional ? ", optional" : ""),
            port.Help + Listed("Needs", port.Needs) + Listed("Gives", port.Gives) + Listed("Is not", port.Lacks),
        ];
    }

    private static void Section(string title, IEnumerable<string[]> rows)
    {
        var table = rows.ToList();
        if (table.Count > 0)
            Console.WriteLine($"\n{title}");
        Terminal.WriteColumns(table, indent: "  ");
    }
}
