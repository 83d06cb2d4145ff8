using System.CommandLine;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Cli.Commands;

/// <summary>The arguments that say which graph runs on what, which <c>run</c> and <c>validate</c> share.</summary>
internal sealed class GraphArguments
{
    private readonly Argument<string> graph = new("GRAPH") { Description = "A graph file, or the name of a shipped graph." };

    private readonly Option<string[]>[] sourceOptions =
    [
        new("--input")
        {
            Description =
                "A recording folder, a capture, a scene or a saved wire. Without it, the graph's simulated scene. With NODE= it is for that source alone, and may be repeated.",
            HelpName = "[NODE=]PATH",
        },
        new("--site") { Description = "A site.json for a lone capture, or to stand in for the input's own.", HelpName = "[NODE=]FILE" },
        new("--truth") { Description = "A CSV file of t,id,x,y, or of a route's x,y, to score against.", HelpName = "[NODE=]FILE" },
        new("--offset") { Description = "Is added to an input's times, to line it up with another.", HelpName = "NODE=SECONDS" },
    ];

    private readonly Option<string[]> settings = new("--set")
    {
        Description = "Changes a parameter. May be repeated. clean/filter.cutoff=3 reaches into a subgraph.",
        HelpName = "NODE.PARAMETER=VALUE",
    };

    public GraphArguments(Command command)
    {
        command.Add(graph);
        Array.ForEach(sourceOptions, command.Add);
        command.Add(settings);
        command.Add(Installation.PluginsOption);
    }

    public string Name(ParseResult parsed) => parsed.GetRequiredValue(graph);

    /// <summary>Whether the user named something for the source to read.</summary>
    public bool NameAnInput(ParseResult parsed) => Options(parsed).Count > 0;

    /// <summary>The plan, with its warnings printed. It throws if the graph has errors.</summary>
    public Plan Plan(ParseResult parsed, IReadOnlyList<string>? saved = null)
    {
        var request = new PlanRequest
        {
            Settings = parsed.GetValue(settings) ?? [],
            Options = Options(parsed),
            Saved = saved ?? [],
        };
        var name = Name(parsed);
        var catalog = Installation.Catalog(parsed.GetValue(Installation.PluginsOption));
        var plan = new Planner(catalog, Installation.Graphs).PlanFile(name, request);
        if (plan.Problems.HasErrors && Path.GetFileName(name) == Receipt.FileName)
            throw new InputException($"{name} is a receipt, not a graph. Repeat its run with 'wavegraph replay {name}'.");
        if (plan.Graph is null && !name.EndsWith(".json", StringComparison.OrdinalIgnoreCase) && File.Exists(name))
            plan.Problems.Add(new(name), null, $"If it is an input, name a graph first, as in 'explore --input {name}'.");
        foreach (var warning in plan.Problems.All.Where(problem => problem.IsWarning))
            Errors.Warn(warning.ToString());
        plan.Problems.ThrowOnErrors();
        return plan;
    }

    private Dictionary<string, string> Options(ParseResult parsed)
    {
        var options = new Dictionary<string, string>(Spelling.AnyCase);
        foreach (var option in sourceOptions)
        {
            foreach (var (node, value) in (parsed.GetValue(option) ?? []).Select(PlanRequest.SplitOption))
            {
                if (value.Length == 0)
                    throw new InputException($"{option.Name} is empty. Give a path, or leave the option out.");
                if (!options.TryAdd(node is null ? option.Name[2..] : $"{node}.{option.Name[2..]}", value))
                    throw new InputException($"{option.Name} is given twice. Name the source of each, as in {option.Name} NODE={value}.");
            }
        }

        return options;
    }
}
