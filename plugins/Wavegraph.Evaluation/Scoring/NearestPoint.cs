namespace Wavegraph.Evaluation.Scoring;

/// <summary>The distance to the nearest of many points, by a k-d tree: a query opens only the boxes that could hold something nearer.</summary>
internal sealed class NearestPoint
{
    private const int Leaf = 32;

    private readonly Place[] points;
    private readonly List<Box> boxes = [];

    /// <param name="points">At least one. They are put in another order.</param>
    public NearestPoint(Place[] points)
    {
        this.points = points;
        Enclose(0, points.Length);
    }

    public double Distance(Place from) => Math.Sqrt(Search(from, 0, double.PositiveInfinity));

    // A box's first half follows it in the list.
    private void Enclose(int start, int end)
    {
        var (low, high) = (points[start], points[start]);
        foreach (var (x, y) in points.AsSpan(start..end))
            (low, high) = (new(Math.Min(low.X, x), Math.Min(low.Y, y)), new(Math.Max(high.X, x), Math.Max(high.Y, y)));
        var index = boxes.Count;
        var middle = end - start > Leaf ? Halve(start, end, low, high) : start;
        var isLeaf = middle == start || middle == end;

        // Many points that cannot be halved are all the same.
        boxes.Add(new(low, high, start, isLeaf ? Math.Min(end, start + Leaf) : start, 0));
        if (isLeaf)
            return;
        Enclose(start, middle);
        boxes[index] = boxes[index] with { SecondHalf = boxes.Count };
        Enclose(middle, end);
    }

    private int Halve(int start, int end, Place low, Place high)
    {
        var (isWide, centre) = (high.X - low.X >= high.Y - low.Y, low.Towards(high, 0.5));
        for (var i = start; i < end; i++)
        {
            if (isWide ? points[i].X > centre.X : points[i].Y > centre.Y)
                continue;
            (points[start], points[i]) = (points[i], points[start]);
            start++;
        }

        return start;
    }

    private double Search(Place from, int index, double least)
    {
        var box = boxes[index];
        foreach (var (x, y) in points.AsSpan(box.Start..box.End))
            least = double.MinNative(least, (x - from.X) * (x - from.X) + (y - from.Y) * (y - from.Y));
        if (box.SecondHalf == 0)
            return least;
        var (near, far) = (
            (Index: index + 1, Gap: boxes[index + 1].Gap(from)),
            (Index: box.SecondHalf, Gap: boxes[box.SecondHalf].Gap(from))
        );
        if (far.Gap < near.Gap)
            (near, far) = (far, near);
        least = near.Gap < least ? Search(from, near.Index, least) : least;
        return far.Gap < least ? Search(from, far.Index, least) : least;
    }

    private readonly record struct Box(Place Low, Place High, int Start, int End, int SecondHalf)
    {
        /// <summary>The square of the distance to it.</summary>
        public double Gap(Place point)
        {
            var dx = double.MaxNative(double.MaxNative(Low.X - point.X, point.X - High.X), 0);
            var dy = double.MaxNative(double.MaxNative(Low.Y - point.Y, point.Y - High.Y), 0);
            return dx * dx + dy * dy;
        }
    }
}
