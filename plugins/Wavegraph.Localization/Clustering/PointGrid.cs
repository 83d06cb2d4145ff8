using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.Clustering;

/// <summary>
/// A spatial index: points sorted by square cells whose diagonal is just under the radius. Only cells that hold a point exist,
/// so stray points far away cost nothing. Points and cells are numbered in that sorted order.
/// </summary>
internal sealed class PointGrid(double radius)
{
    // The radius reaches two cells, so five rows of five hold every neighbour.
    private const int Reach = 2,
        Rows = 2 * Reach + 1;
    private const long RowStep = 1L << 32;
    private const double FurthestCell = 1e9;

    private readonly double side = radius * 0.707;
    private long[] keys = [];
    private int[] originals = [],
        starts = [0];
    private (double X, double Y)[] places = [];
    private (int First, int End)[] around = [];
    private (double MinX, double MaxX, double MinY, double MaxY)[] bounds = [];

    public int Cells { get; private set; }

    /// <summary>Indexes the points. Those that are not finite, or absurdly far away, are left out.</summary>
    [MethodImpl(Simd.Hot)]
    public void Fill(ReadOnlySpan<Detection> points)
    {
        if (keys.Length < points.Length)
        {
            var size = points.Length + points.Length / 2;
            (keys, originals, starts, places) = (new long[size], new int[size], new int[size + 1], new (double, double)[size]);
            (around, bounds) = (new (int, int)[Rows * size], new (double, double, double, double)[size]);
        }

        var count = 0;
        for (var i = 0; i < points.Length; i++)
        {
            var (column, row) = (Math.Floor(points[i].X / side), Math.Floor(points[i].Y / side));
            if (Math.Abs(column) + Math.Abs(row) < FurthestCell)
                (keys[count], originals[count++]) = ((long)row * RowStep + (long)column, i);
        }

        Array.Sort(keys, originals, 0, count);
        Cells = 0;
        for (var i = 0; i < count; i++)
        {
            // From here on the keys are those of the cells.
            var (x, y) = places[i] = (points[originals[i]].X, points[originals[i]].Y);
            if (Cells == 0 || keys[i] != keys[Cells - 1])
                (keys[Cells], starts[Cells], bounds[Cells++]) = (keys[i], i, (x, x, y, y));
            ref var box = ref bounds[Cells - 1];
            box = (Math.Min(box.MinX, x), Math.Max(box.MaxX, x), Math.Min(box.MinY, y), Math.Max(box.MaxY, y));
        }

        starts[Cells] = count;
        for (var row = 0; row < Rows; row++)
            FindNeighbours(row);
    }

    /// <summary>A cell's first point, which also ends the cell before it.</summary>
    public int Start(int cell) => starts[cell];

    /// <summary>A point's index as it was given.</summary>
    public int Original(int point) => originals[point];

    /// <summary>The runs of cells, this one among them, that can hold its points' neighbours.</summary>
    public ReadOnlySpan<(int First, int End)> Around(int cell) => around.AsSpan(cell * Rows, Rows);

    [MethodImpl(Simd.Inline)]
    public double SquaredDistance(int point, int other)
    {
        var (x, y) = (places[point].X - places[other].X, places[point].Y - places[other].Y);
        return x * x + y * y;
    }

    /// <summary>No point of the cell is nearer than this.</summary>
    [MethodImpl(Simd.Inline)]
    public double SquaredDistanceToCell(int point, int cell)
    {
        var (at, box) = (places[point], bounds[cell]);
        var (x, y) = (at.X - Math.Clamp(at.X, box.MinX, box.MaxX), at.Y - Math.Clamp(at.Y, box.MinY, box.MaxY));
        return x * x + y * y;
    }

    // Both ends of a run only ever move forwards.
    [MethodImpl(Simd.Hot)]
    private void FindNeighbours(int row)
    {
        for (int cell = 0, first = 0, end = 0; cell < Cells; cell++)
        {
            var middle = keys[cell] + (row - Reach) * RowStep;
            while (first < Cells && keys[first] < middle - Reach)
                first++;
            while (end < Cells && keys[end] <= middle + Reach)
                end++;
            around[cell * Rows + row] = (first, end);
        }
    }
}
