using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Direct;

/// <summary>A least-squares problem whose matrix is a band with a few full rows last, so that its Cholesky factor costs little.</summary>
internal sealed class NormalEquations(int size)
{
    // The lower triangle, and the first column of each row that is not zero.
    private readonly double[][] rows = [.. Enumerable.Range(1, size).Select(length => new double[length])];
    private readonly int[] starts = [.. Enumerable.Range(0, size)];
    private readonly double[] right = new double[size];

    /// <summary>Adds weight·s²/2 - pull·s to the cost, where s is these unknowns, in rising order, times their slopes.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<int> unknowns, ReadOnlySpan<double> slopes, double weight, double pull)
    {
        for (var i = 0; i < unknowns.Length; i++)
        {
            var (row, scaled) = (rows[unknowns[i]], weight * slopes[i]);
            starts[unknowns[i]] = Math.Min(starts[unknowns[i]], unknowns[0]);
            right[unknowns[i]] += pull * slopes[i];
            for (var j = 0; j <= i; j++)
                row[unknowns[j]] += scaled * slopes[j];
        }
    }

    /// <summary>Says that one unknown is this value, give or take a deviation.</summary>
    public void Expect(int unknown, double value, double deviation) =>
        Add([unknown], [1], 1 / (deviation * deviation), value / (deviation * deviation));

    /// <summary>The unknowns with the least cost. It leaves the problem empty, for the next.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Solve()
    {
        var solution = new double[size];
        for (var i = 0; i < size; i++)
        {
            var (row, rest) = (rows[i], right[i]);
            for (var j = starts[i]; j <= i; j++)
            {
                var (other, sum) = (rows[j], row[j]);
                for (var k = Math.Max(starts[i], starts[j]); k < j; k++)
                    sum -= row[k] * other[k];
                row[j] = j < i ? sum / other[j] : Math.Sqrt(sum);
                rest -= row[j] * solution[j];
            }

            solution[i] = rest / row[i];
        }

        for (var i = size - 1; i >= 0; i--)
        {
            solution[i] /= rows[i][i];
            for (var j = starts[i]; j < i; j++)
                solution[j] -= rows[i][j] * solution[i];
            rows[i].AsSpan(starts[i]).Clear();
            (starts[i], right[i]) = (i, 0);
        }

        return solution;
    }
}
