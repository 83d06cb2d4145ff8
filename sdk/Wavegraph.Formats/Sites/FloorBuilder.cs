namespace Wavegraph.Formats;

/// <summary>Checks the shapes that a site file draws on the floor.</summary>
internal static class FloorBuilder
{
    public static double[][] Pairs(IEnumerable<Point3> points) => [.. points.Select(point => new[] { point.X, point.Y })];

    /// <summary>The first corner may be repeated at the end, as many tools write it.</summary>
    public static Polygon Polygon(double[][] written, string key, string path)
    {
        var all = OnFloor(written, key, path);
        Point3[] corners = [.. all.Where((corner, i) => corner != all[(i + 1) % all.Length])];
        var sides = corners.Select((corner, i) => (From: corner, To: corners[(i + 1) % corners.Length])).ToList();
        static double Turn((Point3 From, Point3 To) side, Point3 point) =>
            (side.To.X - side.From.X) * (point.Y - side.From.Y) - (side.To.Y - side.From.Y) * (point.X - side.From.X);
        static bool Straddles((Point3 From, Point3 To) side, (Point3 From, Point3 To) other) =>
            Turn(side, other.From) * Turn(side, other.To) < -1e-12;
        if (sides.Exists(side => sides.Exists(other => Straddles(side, other) && Straddles(other, side))))
            throw new InputException($"{path}: the sides of \"{key}\" cross. Give its corners in the order in which one walks round it.");
        return Math.Abs(sides.Sum(side => Turn(side, corners[0]))) > 1e-9
            ? new(corners)
            : throw new InputException($"{path}: \"{key}\" encloses nothing. Give three or more corners that are not in a line.");
    }

    public static Wall[] Walls(SiteFile file, string path) =>
        [.. file.Walls.Select((wall, index) => new Wall(OnFloor(wall.Points, $"walls[{index}].points", path), wall.LossDb))];

    public static Door[] Doors(SiteFile file, string path) =>
        [
            .. file.Doors.Select(
                (door, index) =>
                    door.From.SequenceEqual(door.To)
                        ? throw new InputException($"{path}: \"doors[{index}]\" has no width. Give its two sides as \"from\" and \"to\".")
                        : new Door(door.Name?.Trim() ?? "", new(door.From[0], door.From[1], 0), new(door.To[0], door.To[1], 0))
            ),
        ];

    public static Zone[] Zones(SiteFile file, string path)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "" };
        return
        [
            .. file.Zones.Select(
                (zone, index) =>
                    taken.Add(zone.Name.Trim())
                        ? new Zone(zone.Name.Trim(), Polygon(zone.Polygon, $"zones[{index}].polygon", path))
                        : throw new InputException(
                            $"{path}: \"zones[{index}]\" is called \"{zone.Name}\". Give each zone a name of its own."
                        )
            ),
        ];
    }

    private static Point3[] OnFloor(double[][] places, string key, string path) =>
        [
            .. places.Select(
                (place, index) =>
                    place is [var x, var y]
                        ? new Point3(x, y, 0)
                        : throw new InputException(
                            $"{path}: \"{key}[{index}]\" has {place.Length} numbers. Give [x, y] in metres, with decimal points and not commas."
                        )
            ),
        ];
}
