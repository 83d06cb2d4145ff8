using Wavegraph.Evaluation.Scoring;

namespace Wavegraph.Tests.Evaluation;

public class IdentityScoreTests
{
    private const double Far = 99;

    // The distances and the results of the worked example in py-motmetrics' README (Heindl).
    [Fact]
    public void The_example_of_py_motmetrics()
    {
        var score = new IdentityScore(gate: 10);

        score.Add([1, 2], [1, 2, 3], [0.1, Far, 0.3, 0.5, 0.2, 0.3]);
        score.Add([1, 2], [1], [0.2, 0.4]);
        score.Add([1, 2], [1, 3], [0.6, 0.2, 0.1, 0.6]);

        Assert.Equal((1, 0.5, 0.833), (score.Switches, score.Mota, Math.Round(score.Idf1, 3)));
    }

    // The distances and the results of py-motmetrics' test of MOTA.
    [Fact]
    public void A_pair_within_the_gate_is_kept_though_a_better_one_exists()
    {
        var score = new IdentityScore(gate: 10);

        score.Add([], [1, 2], []);
        score.Add([1, 2], [], []);
        score.Add([1, 2], [1, 2], [1, 0.5, 0.3, 1]);
        score.Add([1, 2], [1, 2], [0.2, Far, Far, 0.1]);
        score.Add([1, 2], [1, 2], [5, 1, 1, 5]);

        Assert.Equal((2, 0.25), (score.Switches, score.Mota));
    }

    [Fact]
    public void Random_scenes_score_as_a_search_of_all_pairings_does()
    {
        var random = new Random(1);
        for (var scene = 0; scene < 200; scene++)
        {
            var (score, held, together) = (new IdentityScore(gate: 1), new Dictionary<int, int>(), new int[4, 5]);
            int targetCount = 0,
                trackCount = 0,
                matches = 0,
                switches = 0;
            for (var frame = 0; frame < 12; frame++)
            {
                int[] Some(int most) => [.. Enumerable.Range(0, most).Where(_ => frame == 0 || random.Next(4) > 0)];
                var (targets, tracks) = (Some(4), Some(5));
                var distance = targets
                    .SelectMany(_ => tracks, (target, track) => (target, track))
                    .ToDictionary(pair => pair, _ => 2 * random.NextDouble());
                score.Add(targets, tracks, [.. distance.Values]);

                var near = distance.Keys.Where(pair => distance[pair] < 1).ToList();
                var kept = near.Where(pair => held.GetValueOrDefault(pair.target, -1) == pair.track)
                    .DistinctBy(pair => pair.track)
                    .ToList();
                var open = near.FindAll(pair => !kept.Exists(other => other.target == pair.target || other.track == pair.track));
                var made = Pairings(open).MaxBy(pairing => 10 * pairing.Count - pairing.Sum(pair => distance[pair]))!;
                switches += made.Count(pair => held.ContainsKey(pair.Target));
                made.ForEach(pair => held[pair.Target] = pair.Track);
                near.ForEach(pair => together[pair.target, pair.track]++);
                (targetCount, trackCount, matches) = (
                    targetCount + targets.Length,
                    trackCount + tracks.Length,
                    matches + kept.Count + made.Count
                );
            }

            var best = Pairings([.. Enumerable.Range(0, 20).Select(pair => (pair / 5, pair % 5))])
                .Max(pairing => pairing.Sum(pair => together[pair.Target, pair.Track]));
            Assert.Equal(switches, score.Switches);
            Assert.Equal(1 - (targetCount - matches + (trackCount - matches) + switches) / (double)targetCount, score.Mota, 1e-12);
            Assert.Equal(2.0 * best / (targetCount + trackCount), score.Idf1, 1e-12);
        }
    }

    private static IEnumerable<List<(int Target, int Track)>> Pairings(List<(int Target, int Track)> pairs) =>
        pairs is not [var first, .. var rest]
            ?
            [
                [],
            ]
            : Pairings(rest)
                .Concat(
                    Pairings(rest.FindAll(pair => pair.Target != first.Target && pair.Track != first.Track))
                        .Select(others => others.Append(first).ToList())
                );
}
