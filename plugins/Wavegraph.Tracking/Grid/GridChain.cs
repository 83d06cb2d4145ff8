using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Grid;

/// <summary>The forward-backward algorithm for a random walk over a grid, with a fixed lag.</summary>
/// <param name="rows">Of the grid.</param>
/// <param name="columns">Of the grid.</param>
/// <param name="jump">The chance of a jump to anywhere in one step.</param>
/// <param name="lag">The longest that an instant is held, in seconds. Large grids are held for less, so that they fit in 128 MB.</param>
internal sealed class GridChain(int rows, int columns, double jump, double lag)
{
    private const long MostBytes = 128L << 20;

    // No cell's likelihood is less than this many nats below the best, which keeps products clear of denormal numbers.
    private const float Floor = -40;

    private readonly Stack<float[]> spare = [];
    private readonly FixedLagBuffer<Held> held = new(lag);
    private readonly GridWalk walk = new(rows, columns, jump);
    private readonly float[] belief = [.. Enumerable.Repeat(1f, rows * columns)],
        future = new float[rows * columns];
    private double? last;

    /// <summary>Each cell's weight, given what has come so far.</summary>
    public ReadOnlySpan<float> Belief => belief;

    /// <summary>Takes an instant at which nothing was measured.</summary>
    public void Skip(double time) => held.Add(time, default);

    /// <summary>Takes each cell's log-likelihood, to be scaled, and how many cells the walk strays in a second along each axis.</summary>
    public void Add(double time, ReadOnlySpan<float> logs, float scale, (double Rows, double Columns) wander)
    {
        var (likelihood, filtered, root) = (Rent(), Rent(), Math.Sqrt(time - last ?? 0));
        Weigh(logs, scale, likelihood);
        if (last is not null)
            walk.Step(belief, root * wander.Rows, root * wander.Columns);
        TensorPrimitives.Multiply(belief, likelihood, belief);
        belief.CopyTo(filtered, 0);
        held.Add(time, new(likelihood, filtered, root * wander.Rows, root * wander.Columns));
        last = time;
    }

    /// <summary>The time up to which instants must leave now, given when the next is expected.</summary>
    public double? Due(double next) =>
        held.Due(next) ?? (2L * sizeof(float) * belief.Length * held.Count > MostBytes ? held.Times[held.Count / 4] : null);

    /// <summary>Lets the instants up to a time go, each as what is made of its smoothed weights, or as null.</summary>
    public List<(double Time, Track? Result)> Release(double until, Func<float[], Track> summarise)
    {
        var results = new Track?[held.Times.Count(time => time <= until)];
        Array.Fill(future, 1);
        Held? later = null;
        for (var i = held.Count - 1; i >= 0; i--)
        {
            if (held[i] is not { Likelihood: { } likelihood, Filtered: { } filtered })
                continue;
            if (later is { } step)
                walk.Step(future, step.AlongRows, step.AlongColumns);
            if (i < results.Length)
            {
                TensorPrimitives.Multiply(filtered, future, filtered);
                results[i] = summarise(filtered);
                spare.Push(filtered);
                spare.Push(likelihood);
            }

            TensorPrimitives.Multiply(future, likelihood, future);
            later = held[i];
        }

        var released = new List<(double, Track?)>();
        held.Release(until, (at, time) => released.Add((time, results[at])));
        return released;
    }

    /// <summary>The mean step from a cell to where the target may be, and its mean square with that of a place within a cell, in cells.</summary>
    [MethodImpl(Simd.Hot)]
    public (double X, double Y, Covariance Square) MomentsAbout(ReadOnlySpan<float> weights, int row, int column)
    {
        var (across, squares) = (new float[columns], new float[columns]);
        for (var i = 0; i < across.Length; i++)
            (across[i], squares[i]) = (i - column, (i - column) * (i - column));
        var (total, x, y, xx, xy, yy) = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
        for (var at = 0; at < rows; at++)
        {
            var line = weights.Slice(at * columns, columns);
            var (sum, right, up) = ((double)TensorPrimitives.Sum(line), (double)TensorPrimitives.Dot(line, across), at - row);
            (total, x, y) = (total + sum, x + right, y + sum * up);
            (xx, xy, yy) = (xx + TensorPrimitives.Dot(line, squares), xy + up * right, yy + sum * up * up);
        }

        return (x / total, y / total, new(xx / total + 1.0 / 12, xy / total, yy / total + 1.0 / 12));
    }

    [MethodImpl(Simd.Hot)]
    private static void Weigh(ReadOnlySpan<float> power, float scale, Span<float> into)
    {
        TensorPrimitives.Subtract(power, TensorPrimitives.Max(power), into);
        TensorPrimitives.Multiply(into, scale, into);
        TensorPrimitives.Max(into, Floor, into);
        TensorPrimitives.Exp(into, into);
    }

    private float[] Rent() => spare.TryPop(out var cells) ? cells : new float[belief.Length];

    /// <summary>A likelihood, the belief after it, and the deviations of the step to it. An instant that measured nothing has none.</summary>
    private readonly record struct Held(float[]? Likelihood, float[]? Filtered, double AlongRows, double AlongColumns);
}
