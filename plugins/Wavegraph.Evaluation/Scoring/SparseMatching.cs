using Wavegraph.Estimation;

namespace Wavegraph.Evaluation.Scoring;

internal static class SparseMatching
{
    /// <summary>The greatest sum of weights that uses no row and no column twice.</summary>
    public static long Heaviest(IReadOnlyDictionary<(int Row, int Column), int> weights)
    {
        var (rows, columns) = (weights.GroupBy(pair => pair.Key.Row).ToList(), weights.Keys.Select(key => key.Column).Distinct().ToList());
        var (assignment, chosen, indices) = (
            new SparseAssignment(),
            new int[rows.Count],
            columns.Index().ToDictionary(at => at.Item, at => at.Index)
        );
        assignment.Clear(columns.Count);
        foreach (var row in rows)
        {
            foreach (var (key, weight) in row)
                assignment.Allow(indices[key.Column], -weight);
            assignment.EndRow(0);
        }

        assignment.Solve(chosen);
        return rows.Zip(chosen, (row, column) => column == Hungarian.Unassigned ? 0L : weights[(row.Key, columns[column])]).Sum();
    }
}
