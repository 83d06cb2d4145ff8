using Wavegraph.Estimation;

namespace Wavegraph.Tests.Estimation;

public class HungarianTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(1_000_000)]
    public void Matches_brute_force_on_every_rectangle_with_and_without_ties(int distinctCosts)
    {
        var (random, solver) = (new Random(distinctCosts), new Hungarian());
        for (var trial = 0; trial < 490; trial++)
        {
            var (rows, columns) = (trial % 7, trial / 7 % 7);
            double[] costs = [.. Enumerable.Range(0, rows * columns).Select(_ => random.Next(distinctCosts) / 4.0 - 1)];
            var columnOf = new int[rows];

            solver.Solve(costs, columns, columnOf);

            var pairs = columnOf.Index().Where(pair => pair.Item != Hungarian.Unassigned).ToList();
            Assert.Equal((Math.Min(rows, columns), pairs.Count), (pairs.Count, pairs.DistinctBy(pair => pair.Item).Count()));
            Assert.Equal(Least(costs, rows, columns, 0, 0, pairs.Count), pairs.Sum(pair => costs[pair.Index * columns + pair.Item]), 1e-9);
        }
    }

    private static double Least(double[] costs, int rows, int columns, int row, int taken, int wanted) =>
        wanted == 0 ? 0
        : row == rows ? double.PositiveInfinity
        : Enumerable
            .Range(0, columns)
            .Where(column => (taken & (1 << column)) == 0)
            .Select(column => costs[row * columns + column] + Least(costs, rows, columns, row + 1, taken | (1 << column), wanted - 1))
            .Append(Least(costs, rows, columns, row + 1, taken, wanted))
            .Min();
}
