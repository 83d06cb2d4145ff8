namespace Wavegraph.Benchmarks.Runs;

/// <summary>Sweeps of 1,000 and 10,000 short runs of the point-cloud graph, as whole processes.</summary>
public sealed class SweepOverhead : IWholeRun
{
    public IEnumerable<Figure> Measure()
    {
        var (idle, small, large) = (Sweep(1000, Table), Sweep(1000, Scene), Sweep(10_000, Scene));
        return
        [
            // With three points to read and score, all that a run costs is overhead.
            new("overhead, start-up and report included", idle.CpuSeconds, "ms of one core a run", Most: 10),
            new("1,000 runs of 5 s of signal", small.Seconds, "s"),
            new("cores in use", 100 * small.CpuSeconds / small.Seconds / Environment.ProcessorCount, "%", Least: 85),
            new("10,000 runs", large.Seconds / small.Seconds, "times as long", Most: 11),
            new("memory for 1,000 runs", small.PeakMegabytes, "MB"),
            new("memory for 10,000 runs", large.PeakMegabytes, "MB", Most: Math.Round(1.5 * small.PeakMegabytes)),
        ];
    }

    private static string Table(Scratch scratch)
    {
        scratch.Write("points.csv", "t,x,y\n0,1,1\n0.1,1,1\n0.2,1,1\n");
        scratch.Write("truth.csv", "t,id,x,y\n0,1,1,1\n0.2,1,1,1\n");
        return """{ "input": "points.csv", "truth": "truth.csv" }""";
    }

    private static string Scene(Scratch scratch)
    {
        var scene = File.ReadAllText(Repository.PathOf("graphs/scenes/radar-points.json"));
        scratch.Write("scene.json", scene.Replace("\"seconds\": 14", "\"seconds\": 5"));
        return "\"scene.json\"";
    }

    private static ToolProcess Sweep(int runs, Func<Scratch, string> input)
    {
        using var scratch = new Scratch();
        var sweep = $$"""
            { "graphs": ["point-cloud"], "inputs": [{{input(scratch)}}], "seeds": {{runs / 10}},
              "samples": 10, "parameters": { "clusters.radius": { "from": 0.2, "to": 0.5 } } }
            """;
        return ToolProcess.Measure("sweep", scratch.Write("sweep.json", sweep), "--out", scratch["out"]);
    }
}
