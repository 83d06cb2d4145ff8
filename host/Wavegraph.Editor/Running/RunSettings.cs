using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Running;

/// <summary>What a graph is run on. Empty text means that the option is not given.</summary>
internal sealed record RunSettings
{
    public string Input { get; init; } = "";

    public string Site { get; init; } = "";

    public string Truth { get; init; } = "";

    public long Seed { get; init; }

    public bool IsRealSpeed { get; init; }

    /// <summary>What is given to one source alone, by <c>NODE.OPTION</c>.</summary>
    public IReadOnlyDictionary<string, string> OfSources { get; init; } = new Dictionary<string, string>();

    /// <summary>The nodes of a graph that read an input.</summary>
    public static List<string> Sources(Workspace workspace, Document document) =>
        [
            .. from node in workspace.Plan(document).Nodes
            where node.Description.Parameters.Any(parameter => parameter.Option == "input")
            select node.Name,
        ];

    /// <summary>The plan of a document on this input, with every path that it names checked against the editor's folders.</summary>
    public Plan Plan(Workspace workspace, Document document)
    {
        var plan = workspace.Plan(document, Request(workspace, document, path => workspace.AsEdited(workspace.Folders.Full(path))));
        foreach (var node in plan.Nodes)
        {
            // A node that takes an address for a file after all is stopped when it opens it.
            foreach (var path in node.Paths.Where(path => !Address.Is(path)))
                Demand(workspace.Folders, path, node, plan.Problems);
        }

        return plan;
    }

    /// <summary>All that decides what a run of the document would give.</summary>
    public Recipe Recipe(Workspace workspace, Document document) =>
        new(workspace, workspace.Plan(document, Request(workspace, document, workspace.Folders.Full)), Seed);

    /// <summary>The arguments that repeat the run, from the folder in which the editor was started.</summary>
    public string[] Command(Workspace workspace, Document document) =>
        [
            "run",
            workspace.Folders.Short(document.Path),
            .. Given(workspace, document)
                .SelectMany(option => new[] { $"--{option.Name}", option.Node is null ? option.Value : $"{option.Node}={option.Value}" }),
            .. Seed == 0 ? [] : new[] { "--seed", $"{Seed}" },
            .. workspace.PluginFolders.SelectMany(folder => new[] { "--plugins", folder }),
            .. Scripts.Of(workspace.Plan(document)).Take(1).Select(_ => "--allow-scripts"),
        ];

    /// <summary>What was given to a source is kept when that is deleted, for an undo, and meanwhile left out.</summary>
    private IEnumerable<(string? Node, string Name, string Value)> Given(Workspace workspace, Document document)
    {
        var sources = OfSources.Count > 0 ? Sources(workspace, document) : [];
        IEnumerable<(string? Node, string Name, string Value)> all =
        [
            (null, "input", Input),
            (null, "site", Site),
            (null, "truth", Truth),
            .. from option in OfSources
            let parts = option.Key.Split('.')
            where parts.Length == 2 && sources.Count > 1 && sources.Contains(parts[0])
            select ((string?)parts[0], parts[1], option.Value),
        ];
        return all.Select(option => option with { Value = option.Value.Trim() }).Where(option => option.Value.Length > 0);
    }

    private PlanRequest Request(Workspace workspace, Document document, Func<string, string> place) =>
        new()
        {
            Options = Given(workspace, document)
                .ToDictionary(
                    option => option.Node is null ? option.Name : $"{option.Node}.{option.Name}",
                    option => option.Name == "offset" ? option.Value : place(option.Value)
                ),
        };

    private static void Demand(Folders folders, string path, PlannedNode node, Problems problems)
    {
        try
        {
            folders.DemandReadable(path);
        }
        catch (InputException error)
        {
            problems.Add(node.Where, node.Name, error.Message);
        }
    }
}
