using MathNet.Numerics.Statistics;
using Newtonsoft.Json.Linq;
using Wavegraph.Simulation.Placing;

namespace Wavegraph.Tests.Support;

/// <summary>A shipped scene's radios at other places on its area's edge: what the map expects of them, and what a simulated walk gives.</summary>
public sealed class PlacementTrial : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string graph;
    private readonly JObject scene,
        site;
    private readonly Area area;
    private int count;

    public PlacementTrial(string graph, string sceneName, int seconds)
    {
        static JObject Load(string name) => JObject.Parse(File.ReadAllText(Repository.PathOf($"graphs/scenes/{name}")));
        scene = Load(sceneName);
        (this.graph, site) = (graph, scene["site"] as JObject ?? Load($"{scene["siteFile"]}"));
        double Bound(string axis, int end) => (double)site["area"]![axis]![end]!;
        area = new(Bound("x", 0), Bound("x", 1), Bound("y", 0), Bound("y", 1));

        var walker = (JObject)scene["walkers"]![0]!;
        walker.Remove("waypoints");
        (walker["shape"], walker["size"]) = ("circle", 0.6);
        (scene["walkers"], scene["seconds"]) = (new JArray(walker), seconds);
    }

    public static double RankCorrelation(IReadOnlyList<(double Expected, double Simulated)> trials) =>
        Correlation.Spearman(trials.Select(trial => trial.Expected), trials.Select(trial => trial.Simulated));

    /// <summary>The path of a site with each device somewhere on a stretch of so many sides of the edge, and its antennas along it.</summary>
    public string Scattered(Random random, double sides)
    {
        var start = 4 * random.NextDouble();
        var (moved, taken) = ((JObject)site.DeepClone(), new List<Point3>());
        Point3[] Points(string key) =>
            [.. (site[key] ?? new JArray()).Select(at => new Point3((double)at[0]!, (double)at[1]!, (double)at[2]!))];
        var known = new Site
        {
            Transmitters = Points("transmitters"),
            Receivers = Points("receivers"),
            Links = [],
        };
        IEnumerable<Point3> Anywhere(Device device)
        {
            var round = (start + sides * random.NextDouble()) % 4;
            var side = (int)round;
            var along = area.Corners[(side + 1) % 4] - area.Corners[side];
            var place = area.Corners[side] + (round - side) * along;
            if (taken.Exists(other => other.DistanceTo(place) < 0.3 + device.Antennas[0].DistanceTo(device.Antennas[^1])))
            {
                // The stretch grows until all have room.
                sides *= 1.01;
                return Anywhere(device);
            }

            taken.Add(place);
            return device.At(place, along);
        }

        foreach (var (key, devices) in new[] { ("transmitters", Device.Transmitters(known)), ("receivers", Device.Receivers(known)) })
            moved[key] = new JArray(devices.SelectMany(Anywhere).Select(at => new JArray(at.X, at.Y, at.Z)));
        return scratch.Write($"{++count}.json", moved.ToString());
    }

    public string Suggested(string from)
    {
        Run("place", graph, "--site", from, "--write-site", scratch[$"{++count}.json"]);
        return scratch[$"{count}.json"];
    }

    /// <summary>The map's typical error, and the walk's median error as the mean over some seeds of the furniture, the noise and the graph. A walker who is never found counts as the area's width.</summary>
    public (double Expected, double Simulated) Errors(string path, int seeds = 1)
    {
        double Simulated(int seed)
        {
            scene["seed"] = seed;
            scratch.Write("scene.json", scene.ToString());
            Run("run", graph, "--input", scratch["scene.json"], "--site", path, "--seed", $"{seed}", "--out", scratch["out"]);
            return (double?)JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]))["p50"] ?? area.Width;
        }

        return (
            (double)JObject.Parse(Run("place", graph, "--site", path, "--json"))["typical"]!,
            Enumerable.Range(0, seeds).Average(Simulated)
        );
    }

    public void Dispose() => scratch.Dispose();

    private static string Run(params string[] arguments) =>
        Command.Wavegraph(arguments) is var outcome && outcome.ExitCode == 0
            ? outcome.Output
            : throw new InvalidOperationException(outcome.Error);
}
