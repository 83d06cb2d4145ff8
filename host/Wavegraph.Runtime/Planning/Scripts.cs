using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Runtime.Planning;

/// <summary>The nodes of a plan that run code which the graph chooses, and so need the user's consent.</summary>
internal static class Scripts
{
    /// <summary>What the user consents to: for each such node, its files and its type.</summary>
    public static List<string> Of(Plan plan) => [.. Nodes(plan).Select(Describe).Distinct()];

    /// <summary>Throws if the plan has any.</summary>
    public static void Refuse(Plan plan)
    {
        const string Remedy = "Read it, and give --allow-scripts if you trust it.";
        List<Problem> problems =
        [
            .. Nodes(plan).Select(node => new Problem(node.Where, node.Name, $"It runs {Describe(node)} with your rights. {Remedy}")),
        ];
        if (problems.Count > 0)
            throw new GraphException(problems);
    }

    private static IEnumerable<PlannedNode> Nodes(Plan plan) => plan.Nodes.Where(node => node.Description.RunsScripts);

    private static string Describe(PlannedNode node) =>
        $"{string.Join(" and ", node.Paths.DefaultIfEmpty("a script"))} ({node.Description.Type})";
}
