namespace Wavegraph.Sensing;

/// <summary>A region of the floor with straight sides.</summary>
/// <param name="Corners">Three or more, in order either way round. Their heights do not count.</param>
public sealed record Polygon(IReadOnlyList<Point3> Corners)
{
    /// <summary>Whether a point lies inside or on the edge. Where sides cross, what is enclosed twice is outside.</summary>
    public bool Contains(double x, double y)
    {
        var isInside = false;
        for (var i = 0; i < Corners.Count; i++)
        {
            var (from, to) = (Corners[i], Corners[(i + 1) % Corners.Count]);
            var side = (to.X - from.X) * (y - from.Y) - (to.Y - from.Y) * (x - from.X);
            if (side == 0 && (x - from.X) * (x - to.X) <= 0 && (y - from.Y) * (y - to.Y) <= 0)
                return true;
            isInside ^= (from.Y > y) != (to.Y > y) && (to.Y > from.Y ? side > 0 : side < 0);
        }

        return isInside;
    }

    /// <summary>How far a point is from the nearest side, inside or outside.</summary>
    public double DistanceToEdge(double x, double y)
    {
        var least = double.PositiveInfinity;
        for (var i = 0; i < Corners.Count; i++)
            least = Math.Min(least, DistanceToSide(Corners[i], Corners[(i + 1) % Corners.Count], x, y));
        return least;
    }

    private static double DistanceToSide(Point3 from, Point3 to, double x, double y)
    {
        var (dx, dy) = (to.X - from.X, to.Y - from.Y);
        var share = dx * dx + dy * dy is > 0 and var square ? Math.Clamp(((x - from.X) * dx + (y - from.Y) * dy) / square, 0, 1) : 0;
        return double.Hypot(x - from.X - share * dx, y - from.Y - share * dy);
    }
}
