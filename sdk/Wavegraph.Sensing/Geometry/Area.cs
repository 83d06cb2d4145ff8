namespace Wavegraph.Sensing;

/// <summary>A rectangle on the floor.</summary>
/// <param name="MinX">Metres.</param>
/// <param name="MaxX">Metres.</param>
/// <param name="MinY">Metres.</param>
/// <param name="MaxY">Metres.</param>
public sealed record Area(double MinX, double MaxX, double MinY, double MaxY)
{
    /// <summary>The extent along x.</summary>
    public double Width => MaxX - MinX;

    /// <summary>The extent along y.</summary>
    public double Depth => MaxY - MinY;

    /// <summary>The middle, on the floor.</summary>
    public Point3 Centre => new((MinX + MaxX) / 2, (MinY + MaxY) / 2, 0);

    /// <summary>Whether a point lies inside or on the edge.</summary>
    public bool Contains(double x, double y) => x >= MinX && x <= MaxX && y >= MinY && y <= MaxY;
}
