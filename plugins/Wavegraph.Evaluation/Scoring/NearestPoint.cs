using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Evaluation.Scoring;

/// <summary>
/// The distance to the nearest point of a path. Neighbours along a path are neighbours on the floor, so halving it again and
/// again gives tight boxes with no sorting, and a query opens only those that could hold something nearer.
/// </summary>
internal sealed class NearestPoint
{
    private const int Leaf = 32;

    private readonly Sample[] points;
    private readonly Box[] boxes;

    public NearestPoint(Sample[] path)
    {
        (points, boxes) = (path, new Box[4 * (path.Length / Leaf + 1)]);
        Enclose(1, 0, path.Length);
    }

    public double Distance(Sample from) => Math.Sqrt(Search(from, 1, 0, points.Length, double.PositiveInfinity));

    [MethodImpl(Simd.Hot)]
    private Box Enclose(int node, int start, int end)
    {
        if (end - start > Leaf)
            return boxes[node] = Enclose(2 * node, start, (start + end) / 2).With(Enclose(2 * node + 1, (start + end) / 2, end));
        var box = Box.Of(points[start]);
        for (var i = start + 1; i < end; i++)
            box = box.With(Box.Of(points[i]));
        return boxes[node] = box;
    }

    [MethodImpl(Simd.Hot)]
    private double Search(Sample from, int node, int start, int end, double least)
    {
        if (boxes[node].SquaredDistance(from) >= least)
            return least;
        if (end - start <= Leaf)
        {
            for (var i = start; i < end; i++)
                least = Math.Min(least, Box.Of(points[i]).SquaredDistance(from));
            return least;
        }

        var middle = (start + end) / 2;
        return boxes[2 * node].SquaredDistance(from) <= boxes[2 * node + 1].SquaredDistance(from)
            ? Search(from, 2 * node + 1, middle, end, Search(from, 2 * node, start, middle, least))
            : Search(from, 2 * node, start, middle, Search(from, 2 * node + 1, middle, end, least));
    }

    private readonly record struct Box(double MinX, double MaxX, double MinY, double MaxY)
    {
        public static Box Of(Sample point) => new(point.X, point.X, point.Y, point.Y);

        public Box With(Box other) =>
            new(Math.Min(MinX, other.MinX), Math.Max(MaxX, other.MaxX), Math.Min(MinY, other.MinY), Math.Max(MaxY, other.MaxY));

        [MethodImpl(Simd.Inline)]
        public double SquaredDistance(Sample point)
        {
            var (dx, dy) = (Math.Max(Math.Max(MinX - point.X, point.X - MaxX), 0), Math.Max(Math.Max(MinY - point.Y, point.Y - MaxY), 0));
            return dx * dx + dy * dy;
        }
    }
}
