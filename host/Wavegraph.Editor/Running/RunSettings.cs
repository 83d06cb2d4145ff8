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

    /// <summary>The wires that have been probed, which the next run records in more detail.</summary>
    public HashSet<string> Probed { get; init; } = [];

    private IEnumerable<(string Name, string Value)> Given =>
        new[] { ("input", Input), ("site", Site), ("truth", Truth) }
            .Select(option => (option.Item1, option.Item2.Trim()))
            .Where(option => option.Item2.Length > 0);

    /// <summary>The plan of a document on this input, with every path that it names checked against the editor's folders.</summary>
    public Plan Plan(Workspace workspace, Document document)
    {
        var plan = workspace.Plan(
            document,
            new() { Options = Given.ToDictionary(option => option.Name, option => workspace.Folders.Full(option.Value)) }
        );
        foreach (var node in plan.Nodes)
        {
            // A node that takes an address for a file after all is stopped when it opens it.
            foreach (var path in node.Paths.Where(path => !Address.Is(path)))
                Demand(workspace.Folders, path, node, plan.Problems);
        }

        return plan;
    }

    /// <summary>The arguments that repeat the run, from the folder in which the editor was started.</summary>
    public string[] Command(Workspace workspace, Document document) =>
        [
            "run",
            workspace.Folders.Short(document.Path),
            .. Given.SelectMany(option => new[] { $"--{option.Name}", option.Value }),
            .. Seed == 0 ? [] : new[] { "--seed", $"{Seed}" },
            .. workspace.PluginFolders.SelectMany(folder => new[] { "--plugins", folder }),
            .. Scripts.Of(workspace.Plan(document)).Take(1).Select(_ => "--allow-scripts"),
        ];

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
