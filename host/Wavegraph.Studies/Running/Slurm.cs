using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Wavegraph.Studies.Running;

/// <summary>Slurm's own commands. Arguments go to them as they are, through no shell.</summary>
internal static partial class Slurm
{
    private const int DefaultArraySize = 1001;

    /// <summary>How many tasks an array may have: MaxArraySize, and max_array_tasks where that is set too.</summary>
    /// <param name="options">The user's options for sbatch, which may name other clusters than this one.</param>
    public static async Task<int> MostTasks(IReadOnlyList<string> options)
    {
        var limits = new List<int>();
        foreach (var cluster in ClustersIn(options, Environment.GetEnvironmentVariable("SBATCH_CLUSTERS")))
        {
            var (_, settings, _) = await Call("scontrol", [.. SlurmJob.On(cluster), "show", "config"]).ConfigureAwait(false);
            limits.AddRange(ArrayLimit().Matches(settings).Select(match => int.Parse(match.Groups[1].Value)));
        }

        var most = limits.DefaultIfEmpty(DefaultArraySize).Min();
        return most > 0 ? most : throw new InputException("This cluster allows no job arrays. Submit jobs that use --shard I/N.");
    }

    /// <summary>Submits a script as an array of these tasks, and gives the job. The user's options come last, and so prevail.</summary>
    public static async Task<SlurmJob> Submit(string script, IReadOnlyList<int> tasks, string logFolder, IEnumerable<string> options)
    {
        var logs = Path.Combine(logFolder.Replace("%", "%%"), "%A-%a.log");
        var (code, output, error) = await Call(
                "sbatch",
                ["--job-name=wavegraph", $"--output={logs}", .. options, "--parsable", $"--array={Ranges(tasks)}", script]
            )
            .ConfigureAwait(false);
        return code == 0 && SlurmJob.In(output) is { } job
            ? job
            : throw new InputException($"Slurm did not take the job ({error.Trim().TrimEnd('.')}). Check the --sbatch options.");
    }

    /// <summary>Whether any task of the job waits or runs, or null while Slurm does not answer.</summary>
    public static async Task<bool?> IsAlive(SlurmJob job)
    {
        var (code, output, error) = await Call("squeue", [.. SlurmJob.On(job.Cluster), "--noheader", "--format=%i", $"--jobs={job.Id}"])
            .ConfigureAwait(false);

        // With --clusters, a line that names the cluster may come first, whether or not any task follows.
        return code == 0 ? output.Split('\n').Any(line => line.TrimStart().StartsWith(job.Id, StringComparison.Ordinal))
            : error.Contains("Invalid job id", StringComparison.Ordinal) ? false
            : null;
    }

    /// <summary>The clusters that the last --clusters or -M names, or else the variable. Null is the one that this node belongs to.</summary>
    public static string?[] ClustersIn(IReadOnlyList<string> options, string? variable) =>
        (ClusterOption().Matches(string.Join('\n', options)).LastOrDefault()?.Groups[1].Value ?? variable) is { Length: > 0 } names
            ? [.. names.Split(',').Select(name => name == "all" ? null : name)]
            : [null];

    /// <summary>Ascending numbers as <c>0-3,7</c>.</summary>
    public static string Ranges(IReadOnlyList<int> numbers) =>
        string.Join(
            ',',
            numbers
                .Index()
                .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")
        );

    private static async Task<(int Code, string Output, string Error)> Call(string program, string[] arguments)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync().ConfigureAwait(false);
            return (process.ExitCode, await output.ConfigureAwait(false), await error.ConfigureAwait(false));
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                $"Slurm's {program} is not on the PATH. Run this on the cluster's login node, or leave --slurm out.",
                error
            );
        }
    }

    [GeneratedRegex(@"(?:MaxArraySize|max_array_tasks)\s*=\s*(\d{1,9})")]
    private static partial Regex ArrayLimit();

    [GeneratedRegex(@"^(?:--clusters?[=\n]|-M\n?)(.+)$", RegexOptions.Multiline)]
    private static partial Regex ClusterOption();
}

/// <summary>A job. Its id means something only on its own cluster, which sbatch names if it was asked for one.</summary>
internal sealed partial record SlurmJob(string Id, string? Cluster)
{
    public string HowToCancel => string.Join(' ', ["scancel", .. On(Cluster), Id]);

    /// <summary>The job that sbatch --parsable printed as ID or ID;CLUSTER. A site's wrapper may print other lines.</summary>
    public static SlurmJob? In(string text) =>
        Parsable().Match(text) is { Success: true } found
            ? new(found.Groups[1].Value, found.Groups[2].Success ? found.Groups[2].Value : null)
            : null;

    public static string[] On(string? cluster) => cluster is null ? [] : [$"--clusters={cluster}"];

    public string ToParsable() => Cluster is null ? Id : $"{Id};{Cluster}";

    public override string ToString() => Cluster is null ? Id : $"{Id} on {Cluster}";

    [GeneratedRegex(@"^(\d+)(?:;(\S+))?\r?$", RegexOptions.Multiline)]
    private static partial Regex Parsable();
}
