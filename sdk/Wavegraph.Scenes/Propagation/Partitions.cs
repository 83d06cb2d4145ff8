namespace Wavegraph.Scenes;

/// <summary>A site's walls, which weaken each ray that crosses them outside a door. They reach from the floor to the ceiling.</summary>
public sealed class Partitions(Site site)
{
    // A door counts as in a wall when it is drawn this near to it, in metres.
    private const double DoorReach = 0.15;

    private readonly (Point3 From, Point3 Along, double LossDb)[] stretches =
    [
        .. site.Walls.SelectMany(wall => wall.Points.Zip(wall.Points.Skip(1), (from, to) => (from, to - from, wall.LossDb))),
    ];

    /// <summary>The amplitude that is left of a straight ray. An antenna that hangs on a wall is on both sides of it.</summary>
    public double Passing(Point3 from, Point3 to)
    {
        static double Cross(Point3 one, Point3 other) => one.X * other.Y - one.Y * other.X;
        var (ray, loss) = (to - from, 0.0);
        foreach (var (start, along, lossDb) in stretches)
        {
            var turn = Cross(ray, along);
            var (onRay, onWall) = (Cross(start - from, along) / turn, Cross(start - from, ray) / turn);
            if (onRay is > 1e-3 and < 1 - 1e-3 && onWall is >= 0 and < 1 && !IsInDoor(start + onWall * along))
                loss += lossDb;
        }

        return loss == 0 ? 1 : double.Exp10(-loss / 20);
    }

    private bool IsInDoor(Point3 point)
    {
        foreach (var door in site.Doors)
        {
            var (along, offset) = (door.To - door.From, point - door.From);
            var share = offset.Dot(along) / along.Dot(along);
            if (share is >= 0 and <= 1 && (offset - share * along).Length() <= DoorReach)
                return true;
        }

        return false;
    }
}
