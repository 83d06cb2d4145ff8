using System.CommandLine;
using Newtonsoft.Json;
using Wavegraph.Report;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Cli.Commands;

internal sealed class RunCommand
{
    private readonly GraphArguments graph;
    private readonly Option<string> output = new("--out")
    {
        Description = "The folder for the outputs.",
        HelpName = "DIR",
        DefaultValueFactory = _ => "out",
    };
    private readonly Option<long> seed = new("--seed")
    {
        Description = "The seed of all randomness. The same seed gives the same bytes.",
        HelpName = "N",
        DefaultValueFactory = _ => 0,
    };
    private readonly Option<string[]> save = new("--save")
    {
        Description = "Writes a wire as NODE.PORT.npz, which NumPy opens and --input takes back. May be repeated.",
        HelpName = "NODE.PORT",
    };
    private readonly Option<string[]> stream = new("--stream")
    {
        Description = "Writes a wire, or 'tracks', to standard output as blocks, and the summary to standard error. May be repeated.",
        HelpName = "NODE.PORT",
    };
    private readonly Option<string> keep = new("--keep")
    {
        Description =
            "For long runs: writes tracks and recordings in pieces to history/ in --out, and deletes the oldest beyond this size.",
        HelpName = "SIZE",
    };
    private readonly Option<bool> json = new("--json") { Description = "Prints the summary as one JSON object." };

    private RunCommand(Command command) => graph = new(command);

    public static Command Create()
    {
        var command = new Command("run", "Runs a graph, and writes its outputs, a report and a receipt.");
        var it = new RunCommand(command);
        Array.ForEach<Option>(
            [it.output, Outputs.ForceOption, it.seed, it.save, it.stream, it.keep, it.json, Installation.AllowScriptsOption],
            command.Add
        );
        command.SetAction((parsed, _) => it.Run(parsed));
        return command.WithExamples(
            "run wifi-doppler",
            "run wifi-doppler --input my-recording --out out",
            "run wifi-doppler --site my-site.json",
            "run my-graph.json --input my-recording --set doppler.window=128 --seed 3",
            "run wifi-doppler --input my-recording --save doppler.out --json",
            "run wifi-doppler --input stdin:// --site my-site.json --stream tracks"
        );
    }

    private static void Stream(Plan plan, string name)
    {
        const string Writer = "io.write-blocks";
        var kind = plan.Catalog.Find(Writer) ?? throw new InputException($"--stream needs the node {Writer}. Install Wavegraph.Io.");
        var wire = plan.Shown.Find(shown => shown.Name == name)?.Wire
            ?? new Wiring(plan.Problems).Find(plan.Top!, new(name, new($"--stream {name}")));
        plan.Problems.ThrowOnErrors();
        var parameters = plan.Tap(wire!, $"stream.{name}", kind).Parameters;
        (parameters["file"], parameters["label"]) = ("-", name);
    }

    private async Task<int> Run(ParseResult parsed)
    {
        var (caller, path) = (Caller.Current, parsed.GetRequiredValue(output));
        var plan = graph.Plan(parsed, parsed.GetValue(save));
        foreach (var name in (parsed.GetValue(stream) ?? []).Select(name => name.Trim()).Distinct())
            Stream(plan, name);
        var report = new RunReport(plan);
        using var interrupts = new Interrupts();
        using var folder = Outputs.Open(path, parsed);
        folder.DemandRoomForRun();
        folder.History = parsed.GetValue(keep) is { } size ? new(folder.Path, History.BytesOf(size)) : null;
        using var run = new GraphRun(
            plan,
            new()
            {
                Seed = parsed.GetValue(seed),
                Folder = folder,
                AllowScripts = parsed.GetValue(Installation.AllowScriptsOption) || caller.OwnsScriptsOf([plan]),
                Drain = interrupts.Drain,
                Abort = interrupts.Abort,
                OnWarning = warning => Errors.Warn(warning.Text),
                OnAnnouncement = Terminal.Say,
            }
        );
        await Terminal.RunWithProgress(run);
        var drawings = report.Write(run, folder, caller.Repeatable);
        var files = Receipt.Publish(run, folder, caller.Arguments);

        var summary = !caller.IsProgram && plan.Nodes.Exists(Outputs.WritesToStandardOutput) ? Console.Error : Console.Out;
        if (parsed.GetValue(json))
            summary.WriteLine(RunSummary.Json(run, folder.Path, files, caller.IsProgram ? drawings : null).ToString(Formatting.None));
        else
            RunSummary.Lines(run, path, files).ForEach(line => summary.WriteLine(Terminal.Plain(line)));
        return ExitCode.Done;
    }
}
