using Wavegraph.Report;
using Wavegraph.Runtime.Storage;
using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Studies.Running;

/// <summary>Has Slurm do a sweep's runs. Each task is one shard, and the results come back through the shared folder.</summary>
internal sealed class ClusterSweep(Sweep sweep, ResultStore store, SweepRunner runner)
{
    private const int MostFruitlessRounds = 2;
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(20),
        LongestSilence = TimeSpan.FromMinutes(10);

    private readonly string folder = Path.Combine(store.Folder, "slurm");
    private List<(int Index, string Folder)> pending = [];

    /// <summary>The command that does this sweep here, to which a task adds its shard.</summary>
    public required IReadOnlyList<string> TaskCommand { get; init; }

    public required IReadOnlyList<string> Options { get; init; }

    public required int RunsPerTask { get; init; }

    public required Action<string> Say { get; init; }

    /// <summary>How long a result may take to show here after its task has ended. NFS remembers a missing file for up to a minute.</summary>
    public required TimeSpan DiskDelay { get; init; }

    /// <summary>The job that is in the queue, if any is.</summary>
    public SlurmJob? Job { get; private set; }

    private string JobFile => Path.Combine(folder, "job");

    public async Task RunAsync(CancellationToken stop)
    {
        var mostTasks = await Slurm.MostTasks(Options).ConfigureAwait(false);
        if (File.Exists(JobFile) && SlurmJob.In(File.ReadAllText(JobFile)) is { } earlier)
        {
            Say($"Waiting for job {earlier}, which an earlier start of this sweep submitted.");
            await Follow(earlier, stop).ConfigureAwait(false);
            await AwaitDisk(() => sweep.Runs.Count(run => !RunResult.IsIn(store.FolderOf(run))), stop).ConfigureAwait(false);
        }

        runner.Review();
        pending = [.. sweep.Runs.Select((run, index) => (index, store.FolderOf(run))).Where(run => !RunResult.IsIn(run.Item2))];
        var shards = Math.Min(mostTasks, (sweep.Count - 1) / RunsPerTask + 1);
        for (var (round, fruitless) = (0, 0); pending.Count > 0 && fruitless < MostFruitlessRounds; round++)
        {
            var before = pending.Count;
            var tasks = pending.Select(run => run.Index % shards).Distinct().Order().ToList();
            var job = await Slurm.Submit(WriteScript(shards), tasks, folder, Options).ConfigureAwait(false);
            WholeFile.Write(JobFile, $"{job.ToParsable()}\n");
            Say($"Submitted job {job}: {Words.Count(before, round == 0 ? "run" : "lost run")} in {Words.Count(tasks.Count, "task")}.");
            await Follow(job, stop).ConfigureAwait(false);
            await AwaitDisk(Gather, stop).ConfigureAwait(false);
            fruitless = pending.Count < before ? 0 : fruitless + 1;
        }

        foreach (var run in pending)
        {
            var lost = new RunResult
            {
                Error = $"Its task ended without a result, and again when it was resubmitted. See the logs in {folder}.",
            };
            lost.Write(run.Folder);
            runner.Progress.Add(lost);
        }
    }

    private string WriteScript(int shards)
    {
        var path = Path.Combine(folder, "task.sh");
        var command = string.Join(' ', TaskCommand.Select(Shell.Word));
        WholeFile.Write(
            path,
            $$"""
            #!/bin/sh
            exec {{command}} --jobs "${SLURM_CPUS_PER_TASK:-1}" --shard "$((SLURM_ARRAY_TASK_ID + 1))/{{shards}}"

            """
        );
        return path;
    }

    private async Task Follow(SlurmJob job, CancellationToken stop)
    {
        Job = job;
        var (began, heard) = (DateTime.UtcNow, DateTime.UtcNow);
        while (await Slurm.IsAlive(job).ConfigureAwait(false) is not false and var state)
        {
            if (state is not null)
                heard = DateTime.UtcNow;
            else if (DateTime.UtcNow - heard > LongestSilence)
                throw new IOException($"Slurm has not answered for {LongestSilence.TotalMinutes} minutes. Give the same command to go on.");
            Gather();

            // A short job is noticed soon, and a long one does not weigh on the controller.
            var pause = TimeSpan.FromSeconds(0.5) + (DateTime.UtcNow - began) / 20;
            await Task.Delay(pause < LongestPause ? pause : LongestPause, stop).ConfigureAwait(false);
        }

        Job = null;
        File.Delete(JobFile);
    }

    private async Task AwaitDisk(Func<int> missing, CancellationToken stop)
    {
        if (missing() is > 0 and var count && DiskDelay > TimeSpan.Zero)
            Say(
                $"The job has ended, and {Words.Count(count, "result")} cannot be seen. Waiting up to {DiskDelay.TotalSeconds} s for the shared disk."
            );
        for (var until = DateTime.UtcNow + DiskDelay; missing() > 0 && DateTime.UtcNow < until;)
            await Task.Delay(TimeSpan.FromSeconds(1), stop).ConfigureAwait(false);
    }

    /// <summary>Takes in the results that have come, and says how many have not.</summary>
    private int Gather()
    {
        pending.RemoveAll(run =>
        {
            var result = RunResult.Read(run.Folder);
            if (result is not null)
                runner.Progress.Add(result);
            return result is not null;
        });
        return pending.Count;
    }
}
