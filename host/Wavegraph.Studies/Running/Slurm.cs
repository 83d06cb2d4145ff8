using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Wavegraph.Studies.Running;

/// <summary>Slurm's own commands. Arguments go to them as they are, through no shell.</summary>
internal static partial class Slurm
{
    private const int DefaultArraySize = 1001;

    /// <summary>How many tasks an array may have: MaxArraySize, and max_array_tasks where that is set too.</summary>
    public static async Task<int> MostTasks()
    {
        var (_, settings, _) = await Call("scontrol", ["show", "config"]).ConfigureAwait(false);
        var most = ArrayLimit().Matches(settings).Select(match => int.Parse(match.Groups[1].Value)).DefaultIfEmpty(DefaultArraySize).Min();
        return most > 0 ? most : throw new InputException("This cluster allows no job arrays. Submit jobs that use --shard I/N.");
    }

    /// <summary>Submits a script as an array of these tasks, and gives the job's id. The user's options come last, and so prevail.</summary>
    public static async Task<string> Submit(string script, IReadOnlyList<int> tasks, string logFolder, IEnumerable<string> options)
    {
        var logs = Path.Combine(logFolder.Replace("%", "%%"), "%A-%a.log");
        var (code, output, error) = await Call(
                "sbatch",
                ["--job-name=wavegraph", $"--output={logs}", .. options, "--parsable", $"--array={Ranges(tasks)}", script]
            )
            .ConfigureAwait(false);
        return code == 0 && JobId().Match(output) is { Success: true } id
            ? id.Groups[1].Value
            : throw new InputException($"Slurm did not take the job ({error.Trim().TrimEnd('.')}). Check the --sbatch options.");
    }

    /// <summary>Whether any task of the job waits or runs, or null while Slurm does not answer.</summary>
    public static async Task<bool?> IsAlive(string job)
    {
        var (code, output, error) = await Call("squeue", ["--noheader", "--format=%i", $"--jobs={job}"]).ConfigureAwait(false);
        return code == 0 ? output.Trim().Length > 0
            : error.Contains("Invalid job id", StringComparison.Ordinal) ? false
            : null;
    }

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

    // A site's wrapper may print other lines, and the cluster's name may follow the id.
    [GeneratedRegex(@"^(\d+)(;.*)?\r?$", RegexOptions.Multiline)]
    private static partial Regex JobId();
}
