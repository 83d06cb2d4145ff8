using Wavegraph.Report;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;
using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Studies.Running;

/// <summary>Does a sweep's runs in this process, several at once.</summary>
/// <param name="sweep">The runs.</param>
/// <param name="store">Where their results go.</param>
/// <param name="plan">Plans one run.</param>
/// <param name="command">The command line, for the receipts.</param>
internal sealed class SweepRunner(Sweep sweep, ResultStore store, Func<SweepRun, Plan> plan, IReadOnlyList<string> command)
{
    public SweepProgress Progress { get; } = new();

    public bool AllowScripts { get; init; }

    /// <summary>Hears that a run listens to a live input, for which the sweep would otherwise wait without a word.</summary>
    public Action<string>? OnAnnouncement { get; init; }

    /// <summary>Finds the mistakes that would fail every run of a variant, before any starts, and gives the warnings.</summary>
    public static List<string> Check(IEnumerable<SweepRun> runs, Func<SweepRun, Plan> plan, bool allowScripts)
    {
        var problems = new HashSet<Problem>();
        var scoring = new Dictionary<Contender, string>();
        foreach (var run in runs.DistinctBy(run => run.Variant))
        {
            var planned = plan(run);
            problems.UnionWith(planned.Problems.All);
            if (!allowScripts)
                Scripts.Refuse(planned);
            if (planned.Nodes.Find(node => node.IsScorer) is { } scorer)
                scoring.TryAdd(run.Variant.Contender, string.Join(", ", scorer.Parameters.Select(pair => $"{pair.Key} {pair.Value}")));
        }

        if (problems.Where(problem => !problem.IsWarning).Take(20).ToList() is [_, ..] errors)
            throw new GraphException(errors);
        List<string> warnings = [.. problems.Select(problem => problem.ToString())];
        if (scoring.DistinctBy(pair => pair.Value).ToList() is [var one, var other, ..])
            warnings.Add(
                $"'{one.Key.Name}' is scored with {one.Value}, and '{other.Key.Name}' with {other.Value}. "
                    + "Set results.skip, results.bodyRadius and results.gate for all to compare like with like."
            );
        return warnings;
    }

    /// <summary>Forgets the results that no longer hold, and counts the others as kept.</summary>
    public void Review()
    {
        Progress.Total = sweep.Count;
        Parallel.ForEach(sweep.Runs, run => IsCurrent(run));
    }

    /// <summary>Does what is left of a shard. <paramref name="drain"/> lets the runs under way finish, and starts no more.</summary>
    public async Task RunAsync(Shard shard, int jobs, CancellationToken drain, CancellationToken abort)
    {
        Progress.Total = sweep.RunsOf(shard).Count();
        var options = new RunOptions
        {
            Abort = abort,
            AllowScripts = AllowScripts,
            OnAnnouncement = OnAnnouncement,
            Parallelism = Math.Max(1, jobs / Math.Max(1, Progress.Total)),
        };
        await Parallel
            .ForEachAsync(
                sweep.RunsOf(shard).TakeWhile(_ => !drain.IsCancellationRequested),
                new ParallelOptions { MaxDegreeOfParallelism = jobs, CancellationToken = abort },
                async (run, _) =>
                {
                    if (IsCurrent(run))
                        return;
                    var result = await ResultOf(run, options with { Seed = run.Seed }).ConfigureAwait(false);
                    result.Write(store.FolderOf(run));
                    Progress.Add(result);
                }
            )
            .ConfigureAwait(false);
    }

    private static List<Metric> Metrics(GraphRun run) =>
        [
            .. from finding in run.Findings
            let value = finding.Value as double? ?? (finding.Value is bool flag ? Convert.ToDouble(flag) : double.NaN)
            where double.IsFinite(value)
            select new Metric(
                finding.Node,
                finding.Name,
                value,
                finding.Unit,
                finding.Meaning?.Text,
                finding.Meaning?.Better ?? Better.Neither
            ),
        ];

    private bool IsCurrent(SweepRun run)
    {
        var isCurrent = store.KeepIfCurrent(run, () => plan(run));
        if (isCurrent)
            Progress.AddKept();
        return isCurrent;
    }

    private async Task<RunResult> ResultOf(SweepRun job, RunOptions options)
    {
        try
        {
            var planned = plan(job);
            var errors = ErrorCollector.Tap(planned);
            using var folder = new OutputFolder(store.FolderOf(job), store.Replacing);
            using var run = new GraphRun(planned, options with { Folder = folder });
            await run.RunAsync().ConfigureAwait(false);
            Receipt.Publish(run, folder, command);
            return new()
            {
                Recipe = ResultStore.Recipe(planned, job),
                Sources = [.. planned.Nodes.Select(node => node.Reads).OfType<string>()],
                IsSimulated = run.Findings.Any(finding => finding.SaysSimulated),
                Inputs = run.Inputs.Hashes(),
                Builds = run.Plugins.ToDictionary(plugin => plugin.Name, PluginBuild.Hash),
                Metrics = Metrics(run),
                Errors = errors.Spread(),
                Warnings = [.. run.Warnings.Select(warning => warning.Text)],
                Seconds = Math.Round(run.Seconds, 4),
            };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return new() { Error = error.Message };
        }
    }
}

/// <summary>How far a sweep has come. It may be read while it goes.</summary>
internal sealed class SweepProgress
{
    private int kept,
        ran,
        failed;

    public int Total { get; set; }

    /// <summary>Runs whose earlier results still held.</summary>
    public int Kept => kept;

    public int Ran => ran;

    public int Failed => failed;

    public int Done => kept + ran;

    public void AddKept() => Interlocked.Increment(ref kept);

    public void Add(RunResult result)
    {
        Interlocked.Increment(ref ran);
        if (result.Error is not null)
            Interlocked.Increment(ref failed);
    }

    public override string ToString() => $"{Done} of {Total} runs{(failed > 0 ? $", {failed} failed" : "")}";
}
