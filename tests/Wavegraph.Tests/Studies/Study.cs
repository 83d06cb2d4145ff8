using System.Diagnostics;
using nietras.SeparatedValues;

namespace Wavegraph.Tests.Studies;

/// <summary>A folder with a small graph and scenes for it, in which sweeps are run as a user runs them.</summary>
public sealed class Study : IDisposable
{
    public Study()
    {
        Scratch.Write("points.json", File.ReadAllText(Repository.PathOf("graphs/point-cloud.json")));
        foreach (var seed in (int[])[1, 2, 3])
            WriteScene($"scenes/walk {seed}.json", seed);
    }

    public Scratch Scratch { get; } = new();

    public string this[string relative] => Scratch[relative];

    public void WriteScene(string name, int seed, double seconds = 3) =>
        Scratch.Write(
            name,
            $$"""
            {
              "seconds": {{seconds}}, "seed": {{seed}},
              "site": { "carrierHz": 60e9, "frameRateHz": 20, "area": { "x": [0, 6], "y": [0, 6] }, "transmitters": [[0, 0]], "receivers": [[0, 0]] },
              "walkers": [{ "waypoints": [[1, 1], [5, 2], [3, 5]], "loop": true, "speed": 1 }],
              "pointCloud": { "pointsPerPerson": 40, "spread": 0.15, "missChance": 0.05, "clutter": 5 }
            }
            """
        );

    public void Define(string sweep) => Scratch.Write("sweep.json", sweep);

    public Process Start(string folder, string[]? options = null, Dictionary<string, string>? environment = null) =>
        Command.Start(Command.Tool, ["sweep", "sweep.json", "--out", folder, .. options ?? []], Scratch.Folder, environment);

    public Outcome Sweep(string folder = "out", params string[] options)
    {
        using var process = Start(folder, options);
        return Command.Finish(process);
    }

    public Outcome Wavegraph(params string[] arguments) => Command.Run(Command.Tool, arguments, Scratch.Folder);

    public string Table(string folder = "out") => File.ReadAllText(this[$"{folder}/results.csv"]);

    public List<Dictionary<string, string>> Rows(string folder = "out")
    {
        using var table = Sep.New(',').Reader(options => options with { Unescape = true }).FromText(Table(folder));
        var rows = new List<Dictionary<string, string>>();
        foreach (var row in table)
        {
            rows.Add([]);
            foreach (var name in table.Header.ColNames)
                rows[^1][name] = row[name].ToString();
        }

        return rows;
    }

    public int Results(string folder) =>
        Directory.Exists(this[$"{folder}/runs"])
            ? Directory.GetDirectories(this[$"{folder}/runs"]).Count(run => File.Exists(Path.Combine(run, "result.json")))
            : 0;

    public void Dispose() => Scratch.Dispose();
}
