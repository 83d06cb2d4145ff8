using MathNet.Numerics.Statistics;
using Wavegraph.Algorithms.Assignment;

namespace Wavegraph.Evaluation.Scoring;

/// <summary>
/// Tracks and truth, sampled every 0.1 s and paired one to one within the gate. Errors cover the pairs only, so they are read
/// with coverage and false tracks. OSPA and GOSPA have the order 1 and the gate as cut-off, and GOSPA has alpha 2.
/// </summary>
internal sealed class TruthScore
{
    private readonly Hungarian hungarian = new();
    private readonly Dictionary<int, int> holders = [];
    private readonly double[] sorted;
    private readonly double bodyRadius,
        gate;
    private readonly long instantCount;
    private long expected,
        reported,
        paired,
        switches;
    private double ospa,
        gospa;

    public TruthScore(Trajectories estimated, Trajectories actual, double skip, double bodyRadius, double gate)
    {
        var instants = new Instants(actual.First + skip, actual.Last);
        (this.bodyRadius, this.gate, instantCount) = (bodyRadius, gate, instants.Count);
        var (guesses, targets) = (estimated.At(instants), actual.At(instants));
        for (int guess = 0, target = 0; guess < guesses.Length || target < targets.Length;)
        {
            var index = Math.Min(InstantAt(guesses, guess), InstantAt(targets, target));
            Errors.Add((instants[index], Compare(Take(targets, ref target, index), Take(guesses, ref guess, index))));
        }

        // With no pair at all, the error is at least the gate.
        sorted = [.. Errors.SelectMany(instant => instant.Pairs.Select(pair => pair.Metres)).DefaultIfEmpty(gate)];
        Array.Sort(sorted);
    }

    public List<(double Time, List<(int Target, double Metres)> Pairs)> Errors { get; } = [];

    /// <summary>The share of true positions that have a track.</summary>
    public double Coverage => (double)paired / Math.Max(expected, 1);

    public double Percentile(int percent) => SortedArrayStatistics.QuantileCustom(sorted, percent / 100.0, QuantileDefinition.Excel);

    public IEnumerable<Figure> Figures() =>
        [
            new("p50", Percentile(50), "m"),
            new("p75", Percentile(75), "m"),
            new("p90", Percentile(90), "m"),
            new("p95", Percentile(95), "m"),
            new("rmse", ArrayStatistics.RootMeanSquare(sorted), "m"),
            new("coverage", Coverage),
            new("false", (double)(reported - paired) / Math.Max(expected, 1)),
            new("switches", switches),
            new("ospa", ospa / instantCount, "m"),
            new("gospa", gospa / instantCount, "m"),
        ];

    private static long InstantAt(Presence[] all, int next) => next < all.Length ? all[next].Instant : long.MaxValue;

    private static ArraySegment<Presence> Take(Presence[] all, ref int next, long instant)
    {
        var first = next;
        while (InstantAt(all, next) == instant)
            next++;
        return new(all, first, next - first);
    }

    private List<(int Target, double Metres)> Compare(ArraySegment<Presence> targets, ArraySegment<Presence> guesses)
    {
        var costs = new double[targets.Count * guesses.Count];
        for (var i = 0; i < costs.Length; i++)
            costs[i] = Math.Min(targets[i / guesses.Count].At.DistanceTo(guesses[i % guesses.Count].At), gate);
        var guessOf = new int[targets.Count];
        hungarian.Solve(costs, guesses.Count, guessOf);

        var (pairs, total) = (new List<(int, double)>(), 0.0);
        for (var target = 0; target < guessOf.Length; target++)
        {
            var guess = guessOf[target];
            if (guess == Hungarian.Unassigned || costs[target * guesses.Count + guess] is var distance && distance >= gate)
                continue;
            var (targetId, trackId) = (targets[target].Id, guesses[guess].Id);
            switches += holders.GetValueOrDefault(targetId, trackId) != trackId ? 1 : 0;
            holders[targetId] = trackId;
            pairs.Add((targetId, Math.Abs(distance - bodyRadius)));
            total += distance;
        }

        var most = Math.Max(targets.Count, guesses.Count);
        (expected, reported, paired) = (expected + targets.Count, reported + guesses.Count, paired + pairs.Count);
        ospa += (total + gate * (most - pairs.Count)) / most;
        gospa += total + gate / 2 * (targets.Count + guesses.Count - 2 * pairs.Count);
        return pairs;
    }
}
