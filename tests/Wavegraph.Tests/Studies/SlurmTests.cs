using System.Text.RegularExpressions;
using Wavegraph.Studies.Running;

namespace Wavegraph.Tests.Studies;

/// <summary>Only WAVEGRAPH_SLURM_CONF names a Slurm for tests, so that a login node's real cluster never gets their jobs.</summary>
public sealed class SlurmTests : IDisposable
{
    private readonly Study study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public void Tasks_are_listed_as_ranges() => Assert.Equal("0-2,5,7-8", Slurm.Ranges([0, 1, 2, 5, 7, 8]));

    [Fact]
    public async Task A_sweep_on_Slurm_with_a_task_cancelled_gives_the_table_of_local_cores()
    {
        const string Folder = "on 'the' \"cluster\" $HOME %j <=;";
        var slurm = Cluster();
        study.WriteScene("scenes/$(id) `id` <\"a\">=.json", 4);
        study.Define(
            """{ "graphs": ["points.json"], "inputs": ["scenes/*"], "parameters": { "clusters.radius": [0.2, 0.3] }, "seeds": 3 }"""
        );
        study.Sweep("local").Succeeded();

        // Held, no task can finish before one is cancelled. The cluster allows arrays of 4, where 24 are asked for.
        using var process = study.Start(
            Folder,
            ["--slurm", "--runs-per-task", "1", "--disk-delay", "1", "--sbatch=--hold", "--sbatch=--time=5"],
            slurm
        );
        var said = new List<string>();
        while (await process.StandardError.ReadLineAsync(TestContext.Current.CancellationToken) is { } line)
        {
            if (Regex.Match(line, @"Submitted job (\d+): (.*)") is not { Success: true } submitted)
                continue;
            said.Add(submitted.Groups[2].Value);
            if (said.Count == 1)
                Command.Run("scancel", [$"{submitted.Groups[1]}_2"], environment: slurm).Succeeded();
            Command.Run("scontrol", ["release", submitted.Groups[1].Value], environment: slurm);
        }

        await process.WaitForExitAsync(TestContext.Current.CancellationToken);
        Assert.Equal(["24 runs in 4 tasks.", "6 lost runs in 1 task."], said);
        Assert.Equal(0, process.ExitCode);
        Assert.Equal(study.Table("local"), study.Table(Folder));
        Assert.Equal(4, Directory.GetFiles(study[$"{Folder}/slurm"], "*.log").Length);
    }

    [Theory]
    [InlineData("--time=5", null, null)]
    [InlineData("--time=5", "far", "far")]
    [InlineData("--clusters=a,b", "far", "a", "b")]
    [InlineData("-Ma -M b", null, "b")]
    public void The_options_name_the_clusters(string options, string? variable, params string?[]? clusters) =>
        Assert.Equal(clusters ?? [null], Slurm.ClustersIn(options.Split(' '), variable));

    // A second cluster needs a database, so scripts stand in. The job is queued for two polls, and its results show after it has ended.
    [Fact]
    public void A_job_on_another_cluster_is_followed_there_and_its_late_results_are_waited_for()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        void Script(string name, string body) =>
            Command.Run("chmod", ["+x", study.Scratch.Write($"bin/{name}", $"#!/bin/sh\n{body}\n")]).Succeeded();
        Script("scontrol", "[ \"$1\" = --clusters=far ] && echo 'MaxArraySize = 1'");
        Script("sbatch", "echo \"$@\" >>submitted; echo '77;far'");
        Script(
            "squeue",
            """
            [ "$1" = --clusters=far ] || { echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1; }
            echo 'CLUSTER: far'; echo >>polls
            if [ "$(wc -l <polls)" -le 2 ]; then echo '77_[0]'; else SLURM_ARRAY_TASK_ID=0 sh out/slurm/task.sh >/dev/null 2>&1 & fi
            """
        );
        study.Define("""{ "graphs": ["points.json"], "inputs": "scenes/*" }""");

        using var process = study.Start(
            "out",
            ["--slurm", "--runs-per-task", "1", "--sbatch=--clusters=far"],
            new() { ["PATH"] = $"{study["bin"]}:{Environment.GetEnvironmentVariable("PATH")}" }
        );

        Assert.Contains("Submitted job 77 on far: 3 runs in 1 task.", Command.Finish(process).Succeeded().Error);
        Assert.Equal((1, 3), (File.ReadLines(study["submitted"]).Count(), File.ReadLines(study["polls"]).Count()));
        Assert.Equal(["", "", ""], study.Rows().Select(row => row["error"]));
    }

    [Fact]
    public void What_sbatch_refuses_is_passed_on()
    {
        study.Define("""{ "graphs": ["points.json"] }""");

        using var process = study.Start("out", ["--slurm", "--sbatch=--partition=none"], Cluster());

        Command.Finish(process).WasRefused("Slurm did not take the job", "partition");
    }

    private static Dictionary<string, string> Cluster()
    {
        var settings = Environment.GetEnvironmentVariable("WAVEGRAPH_SLURM_CONF");
        Assert.SkipWhen(settings is null, "Needs the Slurm that .ci/slurm starts. Set WAVEGRAPH_SLURM_CONF to its slurm.conf.");
        return new() { ["SLURM_CONF"] = settings! };
    }
}
