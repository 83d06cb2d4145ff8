using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.Clustering;

/// <summary>
/// DBSCAN on the floor. A point counts itself, and a border point joins its nearest core point, so the order of the points
/// does not matter. Any two points of a grid cell are neighbours, so crowded cells are settled and linked whole.
/// </summary>
internal sealed class Dbscan(double radius)
{
    public const int Noise = -1;

    private readonly PointGrid grid = new(radius);
    private readonly double squaredRadius = radius * radius;
    private bool[] isCore = [],
        hasCore = [];
    private int[] parent = [],
        numberOf = [];

    public required int MinPoints { get; set; }

    /// <summary>Writes each point's cluster, counted from 0, or <see cref="Noise"/>, and returns the number of clusters.</summary>
    [MethodImpl(Simd.Hot)]
    public int Label(ReadOnlySpan<Detection> points, Span<int> labels)
    {
        grid.Fill(points);
        if (parent.Length < points.Length)
            (isCore, hasCore, parent, numberOf) = (
                new bool[2 * points.Length],
                new bool[2 * points.Length],
                new int[2 * points.Length],
                new int[2 * points.Length]
            );
        for (var cell = 0; cell < grid.Cells; cell++)
        {
            (parent[cell], numberOf[cell], hasCore[cell]) = (cell, Noise, false);
            for (var point = grid.Start(cell); point < grid.Start(cell + 1); point++)
                hasCore[cell] |= isCore[point] = IsCore(cell, point);
            if (hasCore[cell])
                LinkToEarlier(cell);
        }

        labels.Fill(Noise);
        var clusters = 0;
        for (var cell = 0; cell < grid.Cells; cell++)
        {
            for (var point = grid.Start(cell); point < grid.Start(cell + 1); point++)
            {
                if ((isCore[point] ? cell : CellOfNearestCore(cell, point)) is not (>= 0 and var home))
                    continue;
                ref var number = ref numberOf[Root(home)];
                labels[grid.Original(point)] = number == Noise ? number = clusters++ : number;
            }
        }

        return clusters;
    }

    [MethodImpl(Simd.Hot)]
    private bool IsCore(int cell, int point)
    {
        if (grid.Start(cell + 1) - grid.Start(cell) >= MinPoints)
            return true;
        var count = 0;
        foreach (var (first, end) in grid.Around(cell))
        {
            for (var other = grid.Start(first); other < grid.Start(end) && count < MinPoints; other++)
                count += grid.SquaredDistance(point, other) <= squaredRadius ? 1 : 0;
        }

        return count >= MinPoints;
    }

    [MethodImpl(Simd.Hot)]
    private void LinkToEarlier(int cell)
    {
        foreach (var (first, end) in grid.Around(cell))
        {
            for (var other = first; other < Math.Min(end, cell); other++)
            {
                if (hasCore[other] && Root(other) != Root(cell) && Touch(cell, other))
                    parent[Root(cell)] = Root(other);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private bool Touch(int cell, int otherCell)
    {
        for (var point = grid.Start(cell); point < grid.Start(cell + 1); point++)
        {
            if (!isCore[point] || grid.SquaredDistanceToCell(point, otherCell) > squaredRadius)
                continue;
            for (var other = grid.Start(otherCell); other < grid.Start(otherCell + 1); other++)
            {
                if (isCore[other] && grid.SquaredDistance(point, other) <= squaredRadius)
                    return true;
            }
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    private int CellOfNearestCore(int cell, int point)
    {
        var (nearest, least) = (Noise, squaredRadius);
        foreach (var (first, end) in grid.Around(cell))
        {
            for (var otherCell = first; otherCell < end; otherCell++)
            {
                for (var other = grid.Start(otherCell); hasCore[otherCell] && other < grid.Start(otherCell + 1); other++)
                {
                    if (isCore[other] && grid.SquaredDistance(point, other) is var distance && distance <= least)
                        (nearest, least) = (otherCell, distance);
                }
            }
        }

        return nearest;
    }

    [MethodImpl(Simd.Inline)]
    private int Root(int cell)
    {
        while (parent[cell] != cell)
            cell = parent[cell] = parent[parent[cell]];
        return cell;
    }
}
