using Wavegraph.Estimation;

namespace Wavegraph.Evaluation.Scoring;

/// <summary>
/// How well tracks keep their ids: CLEAR MOT (Bernardin and Stiefelhagen), in which a pair lasts for as long as it is within the
/// gate, and IDF1 (Ristani et al.), which gives each target one track for good.
/// </summary>
internal sealed class IdentityScore(double gate)
{
    private readonly Hungarian hungarian = new();
    private readonly Dictionary<int, int> holders = [];
    private readonly Dictionary<(int Target, int Track), int> instantsTogether = [];
    private long targetCount,
        trackCount,
        pairCount;

    public long Switches { get; private set; }

    /// <summary>1 less the misses, false tracks and switches per true position.</summary>
    public double Mota => targetCount == 0 ? double.NaN : 1 - (double)(targetCount + trackCount - 2 * pairCount + Switches) / targetCount;

    public double Idf1 => 2.0 * SparseMatching.Heaviest(instantsTogether) / (targetCount + trackCount);

    /// <summary>Takes one instant's ids, and the distance of each target from each track, target by target.</summary>
    public void Add(ReadOnlySpan<int> targets, ReadOnlySpan<int> tracks, ReadOnlySpan<double> distances)
    {
        (targetCount, trackCount) = (targetCount + targets.Length, trackCount + tracks.Length);

        // A pair outside the gate costs more than all others together, so that there are as many pairs as can be.
        var never = gate * (targets.Length + 1);
        var costs = new double[distances.Length];
        for (var i = 0; i < costs.Length; i++)
        {
            var pair = (targets[i / tracks.Length], tracks[i % tracks.Length]);
            costs[i] = distances[i] < gate ? distances[i] : never;
            if (distances[i] < gate)
                instantsTogether[pair] = instantsTogether.GetValueOrDefault(pair) + 1;
        }

        for (var target = 0; target < targets.Length; target++)
        {
            var track = holders.TryGetValue(targets[target], out var holder) ? tracks.IndexOf(holder) : -1;
            if (track < 0 || costs[target * tracks.Length + track] == never)
                continue;
            pairCount++;
            costs.AsSpan(target * tracks.Length, tracks.Length).Fill(never);
            for (var other = 0; other < targets.Length; other++)
                costs[other * tracks.Length + track] = never;
        }

        var trackOf = new int[targets.Length];
        hungarian.Solve(costs, tracks.Length, trackOf);
        for (var target = 0; target < targets.Length; target++)
        {
            if (trackOf[target] == Hungarian.Unassigned || costs[target * tracks.Length + trackOf[target]] == never)
                continue;
            pairCount++;
            Switches += holders.TryGetValue(targets[target], out var holder) && holder != tracks[trackOf[target]] ? 1 : 0;
            holders[targets[target]] = tracks[trackOf[target]];
        }
    }
}
