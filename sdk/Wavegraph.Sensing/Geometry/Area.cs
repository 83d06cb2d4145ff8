using System.Text.Json.Serialization;

namespace Wavegraph.Sensing;

/// <summary>A part of the floor: a rectangle, or a polygon and the rectangle that bounds it.</summary>
/// <param name="MinX">Metres.</param>
/// <param name="MaxX">Metres.</param>
/// <param name="MinY">Metres.</param>
/// <param name="MaxY">Metres.</param>
public sealed record Area(double MinX, double MaxX, double MinY, double MaxY)
{
    /// <summary>Its edge, where that is not the rectangle's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Polygon? Outline { get; init; }

    /// <summary>The corners of its edge, in order.</summary>
    [JsonIgnore]
    public IReadOnlyList<Point3> Corners =>
        Outline?.Corners ?? [new(MinX, MinY, 0), new(MaxX, MinY, 0), new(MaxX, MaxY, 0), new(MinX, MaxY, 0)];

    /// <summary>The extent along x.</summary>
    public double Width => MaxX - MinX;

    /// <summary>The extent along y.</summary>
    public double Depth => MaxY - MinY;

    /// <summary>The rectangle's middle, on the floor.</summary>
    public Point3 Centre => new((MinX + MaxX) / 2, (MinY + MaxY) / 2, 0);

    /// <summary>The area within a polygon.</summary>
    public static Area Of(Polygon outline) =>
        new(outline.Corners.Min(p => p.X), outline.Corners.Max(p => p.X), outline.Corners.Min(p => p.Y), outline.Corners.Max(p => p.Y))
        {
            Outline = outline,
        };

    /// <summary>Whether a point lies inside or on the edge.</summary>
    public bool Contains(double x, double y) => x >= MinX && x <= MaxX && y >= MinY && y <= MaxY && Outline?.Contains(x, y) != false;
}
