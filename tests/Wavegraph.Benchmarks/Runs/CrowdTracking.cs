using Newtonsoft.Json.Linq;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>The point-cloud graph on 200 walkers at ten scans a second, with 200 false points a scan that all reach the tracker.</summary>
public sealed class CrowdTracking : IWholeRun
{
    private const int People = 200,
        PerRow = 20,
        Seconds = 30;
    private const double Pitch = 7,
        Radius = 2.5;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        var walkers = Enumerable
            .Range(0, People)
            .Select(person => new
            {
                loop = true,
                waypoints = Enumerable
                    .Range(0, 12)
                    .Select(corner => person + Math.Tau * corner / 12)
                    .Select(angle =>
                        new[]
                        {
                            Pitch * (person % PerRow + 0.5) + Radius * Math.Cos(angle),
                            Pitch * (person / PerRow + 0.5) + Radius * Math.Sin(angle),
                        }
                    ),
            });
        var scene = scratch.Write(
            "crowd.json",
            $$"""
            {
              "seconds": {{Seconds}},
              "pointCloud": { "pointsPerPerson": 10, "spread": 0.1, "missChance": 0.05, "clutter": {{People}} },
              "site": {
                "carrierHz": 60e9, "frameRateHz": 10, "transmitters": [[0, 0]], "receivers": [[0, 0]],
                "area": { "x": [0, {{Pitch * PerRow}}], "y": [0, {{Pitch * People / PerRow}}] }
              },
              "walkers": {{JArray.FromObject(walkers)}}
            }
            """
        );

        var outcome = Command.Wavegraph(
            "run",
            "point-cloud",
            "--input",
            scene,
            "--out",
            scratch["out"],
            "--set",
            "clusters.minPoints=1",
            "--set",
            "clusters.radius=0.5"
        );

        if (outcome.ExitCode != 0)
            throw new InvalidOperationException(outcome.Error);
        var (receipt, metrics) = (
            JObject.Parse(File.ReadAllText(scratch["out/run.json"])),
            JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]))
        );
        return
        [
            new("the tracker", Seconds / (double)receipt.SelectToken("nodes.tracker.seconds")!, "times real time", Least: 1),
            new("coverage", 100 * (double)metrics["coverage"]!, "%", Least: 97),
            new("false tracks", 100 * (double)metrics["false"]!, "%"),
            new("identity switches", (double)metrics["switches"]!, $"among {People} people in {Seconds} s"),
        ];
    }
}
