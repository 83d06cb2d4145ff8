using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Kalman;

/// <summary>
/// Pairs predictions with points at the least total distance. A pair beyond the gate costs the penalty, and is then dropped
/// (Wang et al., Eq. 10-11). With an infinite gate this is the plain assignment.
/// </summary>
internal sealed class PenalisedAssignment(double gate, double penalty)
{
    private readonly Hungarian plain = new();
    private readonly SparseAssignment sparse = new();
    private double[] xs = [];
    private int[] order = [];

    /// <summary>Writes each prediction's point, or <see cref="Hungarian.Unassigned"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(ReadOnlySpan<Detection> predictions, ReadOnlySpan<Detection> points, Span<int> pointOf)
    {
        if (double.IsInfinity(gate))
        {
            SolvePlainly(predictions, points, pointOf);
            return;
        }

        if (xs.Length < points.Length)
            (xs, order) = (new double[2 * points.Length], new int[2 * points.Length]);
        for (var i = 0; i < points.Length; i++)
            (xs[i], order[i]) = (points[i].X, i);
        var sorted = xs.AsSpan(0, points.Length);
        sorted.Sort(order.AsSpan(0, points.Length));
        sparse.Clear(points.Length);
        foreach (ref readonly var prediction in predictions)
        {
            for (
                var at = ~sorted.BinarySearch(new Below(prediction.X - gate));
                at < sorted.Length && sorted[at] <= prediction.X + gate;
                at++
            )
            {
                if (SquaredDistance(prediction, points[order[at]]) is var squared && squared <= gate * gate)
                    sparse.Allow(order[at], Math.Sqrt(squared));
            }

            sparse.EndRow(penalty);
        }

        sparse.Solve(pointOf);
    }

    [MethodImpl(Simd.Inline)]
    private static double SquaredDistance(in Detection a, in Detection b) => (a.X - b.X) * (a.X - b.X) + (a.Y - b.Y) * (a.Y - b.Y);

    private void SolvePlainly(ReadOnlySpan<Detection> predictions, ReadOnlySpan<Detection> points, Span<int> pointOf)
    {
        var costs = new double[predictions.Length * points.Length];
        for (var i = 0; i < costs.Length; i++)
            costs[i] = Math.Min(Math.Sqrt(SquaredDistance(predictions[i / points.Length], points[i % points.Length])), float.MaxValue);
        plain.Solve(costs, points.Length, pointOf);
    }

    /// <summary>Equals nothing, so that a search gives the first that is not below it.</summary>
    private readonly record struct Below(double X) : IComparable<double>
    {
        public int CompareTo(double other) => X <= other ? -1 : 1;
    }
}
