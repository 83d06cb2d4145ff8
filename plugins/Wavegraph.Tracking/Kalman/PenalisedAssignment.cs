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
    private readonly Hungarian hungarian = new();
    private readonly List<int> rows = [],
        columns = [];
    private double[] costs = [];
    private int[] columnOfRow = [];
    private bool[] isNear = [];

    /// <summary>Writes each prediction's point, or <see cref="Hungarian.Unassigned"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(ReadOnlySpan<Detection> predictions, ReadOnlySpan<Detection> points, Span<int> pointOf)
    {
        KeepThoseInAGate(predictions, points);
        if (costs.Length < rows.Count * columns.Count)
            costs = new double[2 * rows.Count * columns.Count];
        if (columnOfRow.Length < rows.Count)
            columnOfRow = new int[rows.Capacity];
        for (var row = 0; row < rows.Count; row++)
        {
            for (var column = 0; column < columns.Count; column++)
            {
                var squared = SquaredDistance(predictions[rows[row]], points[columns[column]]);
                costs[row * columns.Count + column] = IsInGate(squared) ? Math.Sqrt(squared) : penalty;
            }
        }

        hungarian.Solve(costs, columns.Count, columnOfRow.AsSpan(0, rows.Count));
        pointOf.Fill(Hungarian.Unassigned);
        for (var row = 0; row < rows.Count; row++)
        {
            if (columnOfRow[row] is >= 0 and var column && IsInGate(SquaredDistance(predictions[rows[row]], points[columns[column]])))
                pointOf[rows[row]] = columns[column];
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double SquaredDistance(in Detection a, in Detection b) => (a.X - b.X) * (a.X - b.X) + (a.Y - b.Y) * (a.Y - b.Y);

    private bool IsInGate(double squaredDistance) => squaredDistance <= gate * gate;

    // The others cost the penalty whatever they are paired with, so they cannot change the result. In clutter they are most.
    [MethodImpl(Simd.Hot)]
    private void KeepThoseInAGate(ReadOnlySpan<Detection> predictions, ReadOnlySpan<Detection> points)
    {
        if (isNear.Length < points.Length)
            isNear = new bool[2 * points.Length];
        Array.Clear(isNear);
        rows.Clear();
        columns.Clear();
        for (var row = 0; row < predictions.Length; row++)
        {
            var hasPoint = false;
            for (var column = 0; column < points.Length; column++)
            {
                if (IsInGate(SquaredDistance(predictions[row], points[column])))
                    hasPoint = isNear[column] = true;
            }

            if (hasPoint)
                rows.Add(row);
        }

        for (var column = 0; column < points.Length; column++)
        {
            if (isNear[column])
                columns.Add(column);
        }
    }
}
