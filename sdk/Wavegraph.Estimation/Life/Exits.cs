namespace Wavegraph.Estimation;

/// <summary>Where people come and go: the doors on the area's edge, or all of the edge where the site has none there.</summary>
public sealed class Exits
{
    /// <summary>After so many seconds of an empty room, whoever moves has most likely come in. Before, they may have been standing in it.</summary>
    public const double Settled = 3;

    // In metres. A door that is further inside is in a wall between two rooms.
    private const double OnTheEdge = 0.5;

    private readonly Area area;
    private readonly Polygon edge;
    private readonly List<Polygon> ways;
    private readonly List<(Point3 From, Point3 To)> sides;

    /// <summary>The exits of a site that has an area.</summary>
    public Exits(Site site)
    {
        (area, edge) = (site.Area, new(site.Area.Corners));
        ways =
        [
            .. from door in site.Doors
            where Beyond(door.From.X, door.From.Y) > -OnTheEdge && Beyond(door.To.X, door.To.Y) > -OnTheEdge
            select new Polygon([door.From, door.To]),
        ];
        sides =
            ways.Count > 0
                ? ways.ConvertAll(door => (door.Corners[0], door.Corners[1]))
                : [.. edge.Corners.Zip([.. edge.Corners.Skip(1), edge.Corners[0]])];
    }

    /// <summary>How far a place lies outside the area. Inside it is less than 0.</summary>
    public double Beyond(double x, double y) => (area.Contains(x, y) ? -1 : 1) * edge.DistanceToEdge(x, y);

    /// <summary>The place at a share, from 0 to 1, of the way along all exits.</summary>
    public Point3 Along(double share)
    {
        var left = share * sides.Sum(side => side.From.DistanceTo(side.To));
        foreach (var (from, to) in sides)
        {
            if (from.DistanceTo(to) is > 0 and var length && (left -= length) <= 0)
                return to + left / length * (to - from);
        }

        return sides[^1].To;
    }

    /// <summary>How far it is from a place to the nearest exit. With no doors it is less than 0 outside.</summary>
    public double DistanceFrom(double x, double y) => ways.Count > 0 ? ways.Min(door => door.DistanceToEdge(x, y)) : -Beyond(x, y);
}
