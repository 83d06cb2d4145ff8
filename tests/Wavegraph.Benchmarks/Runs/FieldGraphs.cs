namespace Wavegraph.Benchmarks.Runs;

/// <summary>The graphs for other kinds of measurement, on recordings of their examples made longer. Start-up is included, and simulating is not.</summary>
public sealed class FieldGraphs : IWholeRun
{
    private static readonly (string Graph, string Scene, int Seconds)[] Runs =
    [
        ("round-trip-device", "robot", 120),
        ("wideband-ranges", "wideband-radars", 120),
        ("shadowing", "signal-strength", 400),
        ("presence", "one-radio", 120),
    ];

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        foreach (var (graph, example, seconds) in Runs)
        {
            var scene = Newtonsoft.Json.Linq.JObject.Parse(File.ReadAllText(Repository.PathOf($"graphs/scenes/{example}.json")));
            (scene["seconds"], scene["walkers"]![0]!["loop"]) = (seconds, true);
            ToolProcess.Measure("convert", scratch.Write("scene.json", $"{scene}"), scratch[$"{graph}/"]);
            var run = ToolRun.BestOf(3, graph, "--input", scratch[graph]);
            yield return new(graph, run.SignalSeconds / run.Seconds, "times real time", Least: 20);
        }
    }
}
