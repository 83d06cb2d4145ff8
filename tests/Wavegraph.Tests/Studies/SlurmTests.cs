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
        using var process = study.Start(Folder, ["--slurm", "--runs-per-task", "1", "--sbatch=--hold", "--sbatch=--time=5"], slurm);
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
