namespace Wavegraph.Scenes;

/// <summary>A wall, the floor or the ceiling: the plane of points p with p·normal = offset.</summary>
internal readonly record struct Surface(Point3 Normal, double Offset, double Reflection)
{
    public bool IsWall => Normal.Z == 0;

    /// <summary>The surfaces that reflect anything. A reflection turns the phase by half a turn.</summary>
    public static Surface[] Of(World world)
    {
        var (walls, wall, floor) = (world.Walls, -world.Scene.Room.WallReflection, -world.Scene.Room.FloorReflection);
        Point3 x = new(1, 0, 0),
            y = new(0, 1, 0),
            z = new(0, 0, 1);
        Surface[] all =
        [
            new(x, walls.MinX, wall),
            new(x, walls.MaxX, wall),
            new(y, walls.MinY, wall),
            new(y, walls.MaxY, wall),
            new(z, 0, floor),
            new(z, world.Ceiling, floor),
        ];
        return Array.FindAll(all, surface => surface.Reflection != 0);
    }

    public Point3 Mirror(Point3 point) => point + 2 * (Offset - point.Dot(Normal)) * Normal;

    /// <summary>Where the ray from one point to another by way of this surface meets it.</summary>
    public Point3 Bounce(Point3 from, Point3 to)
    {
        var (near, far) = (Math.Abs(from.Dot(Normal) - Offset), Math.Abs(to.Dot(Normal) - Offset));
        return from + (near + far > 0 ? near / (near + far) : 0) * (Mirror(to) - from);
    }
}
