using MathNet.Numerics.Statistics;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>How well the map of errors ranks random placements, from huddled to spread all round, against simulated walks, and how its suggestion fares among them.</summary>
public sealed class PlacementRanking : IWholeRun
{
    private const int Placements = 16,
        Seeds = 2;

    private static readonly (string Graph, string Scene, int Seconds)[] Cases =
    [
        ("wifi-doppler", "wifi-walk.json", 20),
        ("wifi-amplitude", "single-antennas.json", 15),
        ("round-trip", "ring-walk.json", 20),
        ("mmwave", "mmwave-crossing.json", 6),
        ("direct-positioning", "hall-line-of-sight.json", 8),
        ("massive-mimo", "massive-mimo-one.json", 5),
    ];

    public IEnumerable<Figure> Measure()
    {
        foreach (var (graph, scene, seconds) in Cases)
        {
            using var trial = new PlacementTrial(graph, scene, seconds);
            var random = new Random(1);
            List<string> sites =
            [
                .. Enumerable.Range(0, Placements).Select(index => trial.Scattered(random, sides: 0.5 + 3.5 * index / (Placements - 1))),
            ];
            var errors = sites.ConvertAll(site => trial.Errors(site, Seeds));
            yield return new($"{graph}: rank correlation", PlacementTrial.RankCorrelation(errors), "", Least: 0.5);
            yield return new($"{graph}: expected of a random placement", errors.Select(error => error.Expected).Median(), "m");
            yield return new($"{graph}: simulated with a random placement", errors.Select(error => error.Simulated).Median(), "m");
            yield return new($"{graph}: simulated with the suggested one", trial.Errors(trial.Suggested(sites[0]), Seeds).Simulated, "m");
        }
    }
}
