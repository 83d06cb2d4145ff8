namespace Wavegraph.Evaluation.Scoring;

/// <summary>Assignment by shortest augmenting paths, where few of the pairs exist and a full matrix would not fit.</summary>
internal sealed class SparseMatching
{
    private readonly ILookup<int, (long Column, int Weight)> choices;
    private readonly Dictionary<long, (int Row, int Weight)> owners = [];
    private readonly Dictionary<long, long> prices = [];

    private SparseMatching(ILookup<int, (long Column, int Weight)> choices) => this.choices = choices;

    /// <summary>The greatest sum of weights that uses no row and no column twice.</summary>
    public static long Heaviest(IReadOnlyDictionary<(int Row, int Column), int> weights)
    {
        var matching = new SparseMatching(weights.ToLookup(pair => pair.Key.Row, pair => ((long)pair.Key.Column, pair.Value)));
        foreach (var row in matching.choices)
            matching.Assign(row.Key);
        return matching.owners.Values.Sum(owner => (long)owner.Weight);
    }

    // Each row has a column of its own, which stands for having none.
    private static long Spare(int row) => (1L << 40) + row;

    private void Assign(int newRow)
    {
        var ways = new Dictionary<long, (long Cost, int Row, int Weight, long? From)>();
        var (queue, settled) = (new PriorityQueue<long, (long Cost, bool IsTaken)>(), new HashSet<long>());
        void Offer(int row, long cost, long? from)
        {
            foreach (var (choice, weight) in choices[row].Append((Spare(row), 0)))
            {
                var total = cost + prices.GetValueOrDefault(choice) - weight;
                if (ways.TryGetValue(choice, out var known) && known.Cost <= total)
                    continue;
                ways[choice] = (total, row, weight, from);
                queue.Enqueue(choice, (total, owners.ContainsKey(choice)));
            }
        }

        Offer(newRow, 0, null);
        long column;
        while (owners.TryGetValue(column = queue.Dequeue(), out var owner))
        {
            if (settled.Add(column))
                Offer(owner.Row, ways[column].Cost - prices.GetValueOrDefault(column) + owner.Weight, column);
        }

        foreach (var passed in settled)
            prices[passed] = prices.GetValueOrDefault(passed) + ways[column].Cost - ways[passed].Cost;
        for (long? step = column; step is { } taken; step = ways[taken].From)
            owners[taken] = (ways[taken].Row, ways[taken].Weight);
    }
}
