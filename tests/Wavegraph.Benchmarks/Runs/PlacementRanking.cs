using MathNet.Numerics.Statistics;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>How well the map of errors ranks random placements against simulated walks, and how its suggestion fares among them.</summary>
public sealed class PlacementRanking : IWholeRun
{
    private const int Placements = 20;

    private static readonly (string Graph, string Scene, int Seconds)[] Cases =
    [
        ("wifi-doppler", "wifi-walk.json", 20),
        ("wifi-amplitude", "single-antennas.json", 20),
        ("round-trip", "ring-walk.json", 20),
        ("mmwave", "mmwave-crossing.json", 8),
        ("direct-positioning", "hall-line-of-sight.json", 10),
        ("massive-mimo", "massive-mimo-one.json", 8),
    ];

    public IEnumerable<Figure> Measure()
    {
        foreach (var (graph, scene, seconds) in Cases)
        {
            using var trial = new PlacementTrial(graph, scene, seconds);
            var random = new Random(1);
            List<string> sites = [.. Enumerable.Range(0, Placements).Select(_ => trial.Scattered(random))];
            var errors = sites.ConvertAll(site => trial.Errors(site));
            yield return new($"{graph}: rank correlation", PlacementTrial.RankCorrelation(errors), "", Least: 0.5);
            yield return new($"{graph}: expected of a random placement", errors.Select(error => error.Expected).Median(), "m");
            yield return new($"{graph}: simulated with a random placement", errors.Select(error => error.Simulated).Median(), "m");
            yield return new($"{graph}: simulated with the suggested one", trial.Errors(trial.Suggested(sites[0])).Simulated, "m");
        }
    }
}
