using Newtonsoft.Json.Linq;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>direct-positioning at the paper's size: its error over seeds, its pace at one update a frame, and its memory on a long run.</summary>
public sealed class DirectPositioning : IWholeRun
{
    private const string Graph = "direct-positioning";

    public IEnumerable<Figure> Measure()
    {
        foreach (var scene in new[] { "hall-line-of-sight", "hall-obstructed" })
        {
            var errors = Enumerable.Range(0, 7).Select(seed => Error(scene, seed)).Order();
            yield return new($"RMSE in {scene}, the median of seven seeds", errors.ElementAt(3), "m");
        }

        var everyFrame = ToolRun.Once(Graph, "--set", "windows.hop=1");
        yield return new(
            "one update a frame, simulation included",
            everyFrame.SignalSeconds / everyFrame.Seconds,
            "times real time",
            Least: 1
        );

        var (brief, lasting) = (Lasting(20), Lasting(120));
        yield return new("peak memory over 20 s", brief.PeakMegabytes, "MB");
        yield return new("peak memory over 120 s", lasting.PeakMegabytes, "MB", Most: Math.Round(1.25 * brief.PeakMegabytes));
    }

    private static string PathOf(string scene) => Repository.PathOf($"graphs/scenes/{scene}.json");

    private static double Error(string scene, int seed)
    {
        using var scratch = new Scratch();
        Command.Run(ToolRun.Tool, ["run", Graph, "--input", PathOf(scene), "--seed", $"{seed}", "--out", scratch.Folder]);
        return (double)JObject.Parse(File.ReadAllText(scratch["metrics.json"]))["rmse"]!;
    }

    private static ToolRun Lasting(int seconds)
    {
        using var scratch = new Scratch();
        var scene = JObject.Parse(File.ReadAllText(PathOf("hall-obstructed")));
        (scene["seconds"], scene["siteFile"]) = (seconds, PathOf("hall-site"));
        return ToolRun.Once(Graph, "--input", scratch.Write("scene.json", scene.ToString()));
    }
}
