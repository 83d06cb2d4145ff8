using System.CommandLine;
using Wavegraph.Report;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;
using Wavegraph.Studies.Running;

namespace Wavegraph.Cli.Commands;

/// <summary>How <c>run</c>, <c>replay</c> and <c>sweep</c> treat the folder that they write to.</summary>
internal static class Outputs
{
    public static Option<bool> ForceOption { get; } =
        new("--force") { Description = "Replaces files in --out that no run wrote, or that have been changed since." };

    public static Replacing Policy(ParseResult parsed) => parsed.GetValue(ForceOption) ? Replacing.Any : Replacing.Own;

    public static OutputFolder Open(string path, ParseResult parsed) => new(path, Policy(parsed)) { OnSetAside = Errors.Warn };

    public static bool WritesToStandardOutput(PlannedNode node) =>
        node.Description.Type is "io.write-blocks" or "io.write-stacks" && $"{node.Parameters["file"]}" == "-";

    /// <summary>Refuses a single run that would replace a sweep, or a report or receipt of the user's.</summary>
    public static void DemandRoomForRun(this OutputFolder folder)
    {
        ResultStore.DemandNoSweep(folder.Path);
        folder.Demand(RunReport.FileName, Receipt.FileName);
    }
}
