using System.CommandLine;
using Wavegraph.Report;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;
using Wavegraph.Studies;

namespace Wavegraph.Cli.Commands;

internal static class ReplayCommand
{
    public static Command Create()
    {
        var receipt = new Argument<string>("RECEIPT") { Description = "A run.json, or the folder that holds it." };
        var output = new Option<string>("--out")
        {
            Description = "Keeps the new outputs, with a report, in this folder.",
            HelpName = "DIR",
        };
        var command = new Command("replay", "Repeats a run from its receipt, and says whether the outputs are the same.")
        {
            receipt,
            output,
            Outputs.ForceOption,
            Installation.PluginsOption,
            Installation.AllowScriptsOption,
        };
        command.SetAction((parsed, _) => Run(parsed, parsed.GetRequiredValue(receipt), parsed.GetValue(output)));
        return command.WithExamples("replay out/run.json", "replay out/study/runs/1f0c6a52e8b7d934 --out look");
    }

    private static async Task<int> Run(ParseResult parsed, string receipt, string? kept)
    {
        var replay = new Replay(receipt, Installation.Graphs.Folder);
        if (kept is not null && Path.TrimEndingDirectorySeparator(Path.GetFullPath(kept)) == replay.Folder)
            throw new InputException($"{kept} holds the run that is to be compared, which would be replaced. Choose another --out.");
        var catalog = Installation.Catalog(parsed.GetValue(Installation.PluginsOption));
        var plan = new Planner(catalog, Installation.Graphs).Build(replay.Graph(), new(), new());
        plan.Problems.ThrowOnErrors();

        // Nobody is there to read what the run streamed.
        plan.Nodes.RemoveAll(Outputs.WritesToStandardOutput);
        if (
            plan
                .Nodes.SelectMany(node =>
                    node.Description.Parameters.Where(it => it.Option == "input").Select(it => $"{node.Parameters[it.Name]}")
                )
                .FirstOrDefault(Address.Is) is
            { } address
        )
            throw new InputException(
                $"The run listened to {address}, which cannot be heard again. Record such a run, and run the recording."
            );

        var path = kept ?? Directory.CreateTempSubdirectory("wavegraph-replay-").FullName;
        try
        {
            // Even a report that is not kept decides which of the source's wires are read.
            var report = new RunReport(plan);
            using var interrupts = new Interrupts("Stopping.");
            using var folder = Outputs.Open(path, parsed);
            folder.DemandRoomForRun();
            using var run = new GraphRun(
                plan,
                new()
                {
                    Seed = replay.Seed,
                    Changes = replay.Changes,
                    Folder = folder,
                    AllowScripts = parsed.GetValue(Installation.AllowScriptsOption),
                    Abort = interrupts.Drain,
                }
            );
            await Terminal.RunWithProgress(run);
            if (kept is not null)
                report.Write(run, folder, Caller.Current.Repeatable);
            Receipt.Publish(run, folder, Caller.Current.Arguments);
            return Tell(replay.Compare(path));
        }
        finally
        {
            if (kept is null)
                Directory.Delete(path, recursive: true);
        }
    }

    private static int Tell((List<string> Causes, List<string> Outputs, List<string> Same) found)
    {
        foreach (var line in found.Causes.Concat(found.Outputs))
            Console.WriteLine(Terminal.Plain(line));
        Console.WriteLine(
            found switch
            {
                ([], [_, ..], _) => "The inputs and plugins are the same, so the likely cause is another kind of processor.",
                (_, [_, ..], _) => "The outputs are not the same.",
                (_, _, []) => "The run writes nothing that could be compared.",
                _ => Terminal.Plain($"The outputs are identical: {string.Join(", ", found.Same)}."),
            }
        );
        return found.Outputs.Count == 0 ? ExitCode.Done : ExitCode.Failed;
    }
}
