using System.CommandLine;
using Wavegraph.Report;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Cli.Commands;

internal static class RunCommand
{
    public static Command Create(string[] commandLine)
    {
        var command = new Command("run", "Runs a graph, and writes its outputs, a report and a receipt.");
        var graph = new GraphArguments(command);
        var output = new Option<string>("--out")
        {
            Description = "The folder for the outputs.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "out",
        };
        var seed = new Option<long>("--seed")
        {
            Description = "The seed of all randomness. The same seed gives the same bytes.",
            HelpName = "N",
            DefaultValueFactory = _ => 0,
        };
        var save = new Option<string[]>("--save")
        {
            Description = "Writes a wire as NODE.PORT.npz, which NumPy opens and --input takes back. May be repeated.",
            HelpName = "NODE.PORT",
        };
        command.Add(output);
        command.Add(Outputs.ForceOption);
        command.Add(seed);
        command.Add(save);
        command.Add(Installation.AllowScriptsOption);
        command.SetAction(
            async (parsed, _) =>
            {
                var plan = graph.Plan(parsed, parsed.GetValue(save));
                var report = new RunReport(plan);
                using var interrupts = new Interrupts();
                using var folder = Outputs.Open(parsed.GetRequiredValue(output), parsed);
                folder.DemandRoomForRun();
                using var run = new GraphRun(
                    plan,
                    new()
                    {
                        Seed = parsed.GetValue(seed),
                        Folder = folder,
                        AllowScripts = parsed.GetValue(Installation.AllowScriptsOption),
                        Drain = interrupts.Drain,
                        Abort = interrupts.Abort,
                        OnWarning = warning => Errors.Warn(warning.Text),
                        OnAnnouncement = Terminal.Say,
                    }
                );
                await Terminal.RunWithProgress(run);
                report.Write(run, folder, commandLine);
                Summarise(run, parsed.GetRequiredValue(output), Receipt.Publish(run, folder, commandLine));
                return ExitCode.Done;
            }
        );
        return command.WithExamples(
            "run wifi-doppler",
            "run wifi-doppler --input my-recording --out out",
            "run wifi-doppler --site my-site.json",
            "run my-graph.json --input my-recording --set doppler.window=128 --seed 3",
            "run wifi-doppler --input my-recording --save doppler.out"
        );
    }

    private static void Summarise(GraphRun run, string folder, IReadOnlyList<string> files)
    {
        foreach (var note in run.Notes)
            Console.WriteLine(Terminal.Plain(note.Text));
        foreach (var record in run.Records.Where(record => record.Dropped > 0))
            Console.WriteLine(Terminal.Plain($"'{record.Node.Name}' dropped {record.Dropped} arrivals that were not read in time."));
        var pace = run.SignalSeconds / run.Seconds;
        var verb = run.WasCutShort ? "Stopped after" : "Processed";
        Console.WriteLine(
            run.SignalSeconds > 0
                ? $"{verb} {run.SignalSeconds:0.#} s of signal in {run.Seconds:0.00} s, {pace.ToString(pace < 10 ? "0.0" : "0")} times real time."
                : $"The run took {run.Seconds:0.00} s."
        );
        if (run.Warnings.Count() is > 0 and var warnings)
            Console.WriteLine(
                $"{(warnings == 1 ? "There was 1 warning" : $"There were {warnings} warnings")}, which {Receipt.FileName} keeps."
            );
        Console.WriteLine($"Wrote {string.Join(", ", files)} to {folder}");
    }
}
