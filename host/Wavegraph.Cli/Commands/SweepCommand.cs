using System.CommandLine;
using Newtonsoft.Json;
using Wavegraph.Runtime.Planning;
using Wavegraph.Studies.Results;
using Wavegraph.Studies.Running;
using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Cli.Commands;

internal sealed class SweepCommand
{
    private const int MostPrinted = 20;
    private const string HowToResume = "The same command goes on from here.";
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(10);

    private readonly Argument<string> file = new("SWEEP")
    {
        Description = "A sweep's JSON file, or a shipped one such as studies/mmwave-parts.",
    };
    private readonly Option<string> output = new("--out") { Description = "The sweep's folder. out/NAME unless given.", HelpName = "DIR" };
    private readonly Option<int?> jobs = new("--jobs")
    {
        Description = "How many runs go at once. One for each core unless given.",
        HelpName = "N",
    };
    private readonly Option<string> shard = new("--shard")
    {
        Description = "Does only share I of N, counted from 1. Without it, the same command then gathers them all.",
        HelpName = "I/N",
    };
    private readonly Option<bool> slurm = new("--slurm") { Description = "Has Slurm do the runs, as a job array, and follows it." };
    private readonly Option<string[]> sbatch = new("--sbatch")
    {
        Description = "An option for sbatch, as in --sbatch=--time=30. May be repeated.",
        HelpName = "OPTION",
    };
    private readonly Option<int?> runsPerTask = new("--runs-per-task")
    {
        Description = "How many runs a Slurm task does, or more where the array would be too large. 50 unless given.",
        HelpName = "N",
    };
    private readonly Option<int?> diskDelay = new("--disk-delay")
    {
        Description = "How long a result may take to show on the shared disk before its run counts as lost. 90 unless given.",
        HelpName = "SECONDS",
    };
    private readonly Option<bool> json = new("--json") { Description = "Prints the ranking and the table of runs as one JSON object." };

    public static Command Create()
    {
        var it = new SweepCommand();
        var command = new Command("sweep", "Runs graphs over inputs, parameters and seeds, and ranks them.")
        {
            it.file,
            it.output,
            Outputs.ForceOption,
            it.jobs,
            it.shard,
            it.slurm,
            it.sbatch,
            it.runsPerTask,
            it.diskDelay,
            it.json,
            Installation.PluginsOption,
            Installation.AllowScriptsOption,
        };
        command.SetAction((parsed, _) => it.Run(parsed));
        return command.WithExamples(
            "sweep studies/round-trip-links",
            "sweep my-study.json --out study",
            "sweep my-study.json --out study --slurm --sbatch=--partition=short --sbatch=--time=30",
            "sweep my-study.json --out study --shard 3/8"
        );
    }

    private static int? Positive(ParseResult parsed, Option<int?> option) =>
        parsed.GetValue(option) is <= 0
            ? throw new InputException($"{option.Name} is too small. Give 1 or more.")
            : parsed.GetValue(option);

    private static async Task Follow(Task running, SweepProgress progress)
    {
        // A log has no bar, and gets a line now and then.
        while (Console.IsErrorRedirected && await Task.WhenAny(running, Task.Delay(LogInterval)) != running)
            Terminal.Say($"{progress}");
        await Terminal.WithProgress(running, () => (progress.Total > 0 ? (double)progress.Done / progress.Total : null, $"{progress}"));
    }

    private async Task<int> Run(ParseResult parsed)
    {
        var share = Share(parsed);
        var sweep = new Sweep(SweepParser.Read(parsed.GetRequiredValue(file), Installation.Graphs));
        var catalog = Installation.Catalog(parsed.GetValue(Installation.PluginsOption));
        var planner = new Planner(catalog, Installation.Graphs);
        Plan Plan(SweepRun run) => planner.PlanFile(run.Variant.Contender.Graph, run.Request);
        var allowScripts =
            parsed.GetValue(Installation.AllowScriptsOption)
            || Caller.Current.OwnsScriptsOf(sweep.Runs.DistinctBy(run => run.Variant).Select(Plan));
        var warnings = SweepRunner.Check(sweep.RunsOf(share ?? Shard.Whole), Plan, allowScripts);
        warnings.ForEach(Errors.Warn);

        var folder = parsed.GetValue(output) ?? Path.Combine("out", sweep.File.Name);
        var store = new ResultStore(folder, catalog, Outputs.Policy(parsed));
        var runner = new SweepRunner(sweep, store, Plan, Caller.Current.Arguments)
        {
            AllowScripts = allowScripts,
            OnAnnouncement = Terminal.Say,
        };
        var cluster = parsed.GetValue(slurm) ? Cluster(parsed, sweep, store, runner) : null;
        using var interrupts = new Interrupts("Stopping: the runs under way are finished. Press Ctrl+C again to abort them.");
        try
        {
            var width = Positive(parsed, jobs) ?? Environment.ProcessorCount;
            await Follow(
                cluster?.RunAsync(interrupts.Drain) ?? runner.RunAsync(share ?? Shard.Whole, width, interrupts.Drain, interrupts.Abort),
                runner.Progress
            );
        }
        catch (OperationCanceledException)
        {
            // What is done is kept, as is said next.
        }

        var progress = runner.Progress;
        if (progress.Done < progress.Total || cluster?.Job is not null)
        {
            var job = cluster?.Job is { } id ? $" Job {id} stays in the queue, unless you give '{id.HowToCancel}'." : "";
            Terminal.Say($"Stopped after {progress}.{job} {HowToResume}");
            return ExitCode.Failed;
        }

        if (!parsed.GetValue(json) || share is not null)
            Console.WriteLine(
                $"Did {Words.Count(progress.Ran, "run")}{(progress.Kept > 0 ? $", and kept {progress.Kept} from before" : "")}."
            );
        if (share is null)
            return Conclude(new(new(sweep, store), warnings), folder, parsed);
        if (progress.Failed > 0)
            Errors.Warn($"{Words.Count(progress.Failed, "run")} failed. The same command without --shard gives the causes.");
        return progress.Failed > 0 ? ExitCode.Failed : ExitCode.Done;
    }

    private Shard? Share(ParseResult parsed)
    {
        var onCluster = parsed.GetValue(slurm);
        if (!onCluster && (parsed.GetValue(sbatch) is [_, ..] || (parsed.GetValue(runsPerTask) ?? parsed.GetValue(diskDelay)) is not null))
            throw new InputException("--sbatch, --runs-per-task and --disk-delay are for a cluster. Add --slurm, or leave them out.");
        if (onCluster && (parsed.GetValue(shard) ?? (object?)parsed.GetValue(jobs)) is not null)
            throw new InputException(
                "--slurm makes its own shards, and a task runs one job a core. Use --runs-per-task and --sbatch=--cpus-per-task=N."
            );
        if (parsed.GetValue(shard) is not { } text)
            return null;
        return
            text.Split('/') is [var first, var second]
            && int.TryParse(first, out var number)
            && int.TryParse(second, out var of)
            && number >= 1
            && number <= of
            ? new(number, of)
            : throw new InputException($"--shard is '{text}'. Write it as I/N with I from 1 to N, such as 3/8.");
    }

    private ClusterSweep Cluster(ParseResult parsed, Sweep sweep, ResultStore store, SweepRunner runner)
    {
        string[] force = parsed.GetValue(Outputs.ForceOption) ? [Outputs.ForceOption.Name] : [];
        var process = Environment.ProcessPath!;
        string[] tool = Path.GetFileNameWithoutExtension(process) == "dotnet" ? [process, Environment.GetCommandLineArgs()[0]] : [process];
        var plugins = (parsed.GetValue(Installation.PluginsOption) ?? []).SelectMany(folder =>
            new[] { "--plugins", Path.GetFullPath(folder) }
        );
        string[] consent = runner.AllowScripts ? [Installation.AllowScriptsOption.Name] : [];
        return new(sweep, store, runner)
        {
            TaskCommand = [.. tool, "sweep", sweep.File.Path, "--out", store.Folder, .. plugins, .. consent, .. force],
            Options = parsed.GetValue(sbatch) ?? [],
            RunsPerTask = Positive(parsed, runsPerTask) ?? 50,
            DiskDelay = TimeSpan.FromSeconds(Positive(parsed, diskDelay) ?? 90),
            Say = Terminal.Say,
        };
    }

    private int Conclude(Conclusion conclusion, string folder, ParseResult parsed)
    {
        using var output = Outputs.Open(conclusion.Results.Store.Folder, parsed);
        var files = SweepFiles.Write(conclusion, output, Caller.Current.Repeatable);
        foreach (var warning in conclusion.NewWarnings)
            Errors.Warn(warning);
        if (parsed.GetValue(json))
        {
            Console.WriteLine(conclusion.ToJson(output.Path).ToString(Formatting.None));
        }
        else
        {
            if (conclusion.Ranking.Problem is null)
                Print(conclusion);
            Console.WriteLine($"Wrote {string.Join(", ", files)} to {folder}");
        }

        return conclusion.Results.Failures.Any() ? ExitCode.Failed : ExitCode.Done;
    }

    private static void Print(Conclusion conclusion)
    {
        var standings = conclusion.Ranking.Standings.Take(MostPrinted).ToList();
        var isCompared = standings.Exists(place => place.AgainstBest is not null);
        Terminal.WriteColumns([
            [
                conclusion.Ranking.Title,
                conclusion.SpreadTitle,
                isCompared ? "against the best" : "",
                conclusion.HasHeldOut ? "held out" : "",
                "variant",
            ],
            .. standings.Select(place =>
                (string[])
                    [
                        place.Score.Text,
                        conclusion.Spread(place.Score),
                        Conclusion.AgainstBest(place),
                        place.HeldOut.Text,
                        conclusion.LabelWithCautions(place, place.Variant.Label),
                    ]
            ),
        ]);
        Console.WriteLine(Terminal.Plain(string.Join(' ', conclusion.Verdict)));
    }
}
