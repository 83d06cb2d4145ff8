using Wavegraph.Report.Page;
using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Editor.Running;

/// <summary>The command that runs a graph as it stands, and whether that gives the files which the editor offers.</summary>
/// <param name="Command">The command line.</param>
/// <param name="Verdict">What it does, as a sentence.</param>
/// <param name="Reasons">Why it would give other tracks than the last run that succeeded.</param>
/// <param name="Replay">The command that does repeat that run, from its receipt, where there is one.</param>
internal sealed record Export(string Command, string Verdict, IReadOnlyList<string> Reasons, string? Replay)
{
    public static Export Of(Workspace workspace, Document document, Runs runs)
    {
        bool IsDraft(string path) => path.StartsWith(workspace.Folders.Scratch, StringComparison.Ordinal);
        var plan = runs.Settings.Plan(workspace, document);
        var isSaved = document.IsSaved && workspace.UnsavedParts(plan.Top).Count == 0;
        var condition = (isSaved, plan.Nodes.SelectMany(node => node.Paths).Any(IsDraft)) switch
        {
            (true, false) => "",
            (false, false) => ", once the graph is saved",
            (true, true) => ", once the room is saved",
            (false, true) => ", once the graph and the room are saved",
        };
        var (command, where) = (
            ReportPage.CommandLine(runs.Settings.Command(workspace, document)),
            $"from the folder in which the editor was started{condition}"
        );
        if (runs.LastGood is not { } good)
            return new(command, $"It runs the graph {where}.", [], null);

        var read = good.Run.Plan.Nodes.SelectMany(node => node.Paths).ToList();
        List<string> reasons =
        [
            .. read.Where(Address.Is).Select(address => $"the run listened to {address}"),
            .. good.Interventions,
            .. runs.ChangesSince(good, workspace, document),
        ];
        if (reasons.Count == 0)
            return new(command, $"It repeats the run {where}.", [], null);
        var canReplay = !good.Run.WasCutShort && !read.Exists(path => Address.Is(path) || IsDraft(path));
        return new(
            command,
            $"It runs the graph as it is now, {where}. That does not give the files above:",
            reasons,
            canReplay
                ? ReportPage.CommandLine([
                    "replay",
                    "run.json",
                    .. good.Command.SkipWhile(word => word is not ("--plugins" or "--allow-scripts")),
                ])
                : null
        );
    }
}
