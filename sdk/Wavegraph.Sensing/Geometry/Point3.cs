using System.Text.Json.Serialization;

namespace Wavegraph.Sensing;

/// <summary>A place in the room, or a step between two.</summary>
/// <param name="X">Metres.</param>
/// <param name="Y">Metres.</param>
/// <param name="Z">Metres above the floor.</param>
[method: JsonConstructor]
public readonly record struct Point3(double X, double Y, double Z)
{
    /// <summary>The sum.</summary>
    public static Point3 operator +(Point3 a, Point3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The step from <paramref name="b"/> to <paramref name="a"/>.</summary>
    public static Point3 operator -(Point3 a, Point3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The step scaled.</summary>
    public static Point3 operator *(double scale, Point3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    /// <summary>The dot product.</summary>
    public double Dot(Point3 other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>The length of the step.</summary>
    public double Length() => Math.Sqrt(Dot(this));

    /// <summary>The distance to another place.</summary>
    public double DistanceTo(Point3 other) => (this - other).Length();
}
