using Wavegraph.Formats;

namespace Wavegraph.Scenes;

/// <summary>A scene joined to its site, with everything that either leaves open filled in.</summary>
public sealed class World
{
    private const double WallMargin = 1,
        Headroom = 0.3,
        TruthRate = 50;
    private const int MostTries = 1000;

    /// <summary>Joins a scene and a site. Errors name them by these paths.</summary>
    public World(Scene scene, SiteFile file, string scenePath, string sitePath)
    {
        (Scene, File, Path) = (scene, file, scenePath);
        Rate = file.FrameRateHz
            ?? throw new InputException($"{sitePath} has no \"frameRateHz\", which a simulation needs. Give the packets a second.");

        // A site that is made for captures lists no subcarriers. It gets 30 across a 20 MHz WiFi channel.
        var site = (file with { Subcarriers = file.Subcarriers ?? new() { Count = 30, SpacingHz = 600e3 } }).ToSite(sitePath);
        Site = site with { Receivers = Spread(site) };
        var paths = RandomFor(nameof(Wandering));
        Walks =
        [
            .. scene.Walkers.Select(walker => new Walk(
                walker.Shape == Shape.Wander ? Wandering.Drawn(walker, Site.Area, scene.Seconds, paths) : walker,
                Site,
                scenePath
            )),
        ];
        if (Site.Transmitters.Count == 0 && Walks.Count == 0)
            throw new InputException($"{sitePath} has no transmitters, and {scenePath} has no walker to carry one. Add either.");

        var things = Site
            .Transmitters.Concat(Site.Receivers)
            .Append(new(Site.Area.MinX, Site.Area.MinY, 0))
            .Append(new(Site.Area.MaxX, Site.Area.MaxY, 0))
            .ToList();
        Walls = scene.Room.Walls?.ToArea("room.walls", scenePath)
            ?? new(
                things.Min(p => p.X) - WallMargin,
                things.Max(p => p.X) + WallMargin,
                things.Min(p => p.Y) - WallMargin,
                things.Max(p => p.Y) + WallMargin
            );
        if (Walls.Outline is not null)
            throw new InputException(
                $"{scenePath}: the walls that reflect are a rectangle. Give \"x\" and \"y\", and list other walls in the site."
            );
        if (!things.TrueForAll(thing => Walls.Contains(thing.X, thing.Y)))
            throw new InputException(
                $"{scenePath}: the walls do not enclose the site's area and antennas. Move them, or remove \"walls\" to have them placed."
            );
        Ceiling = Math.Max(scene.Room.Height, things.Max(thing => thing.Z) + Headroom);
    }

    /// <summary>The scene as it is written.</summary>
    public Scene Scene { get; }

    /// <summary>The scene's file.</summary>
    public string Path { get; }

    /// <summary>The site, with its antennas where they really stand.</summary>
    public Site Site { get; }

    /// <summary>Frames a second.</summary>
    public double Rate { get; }

    /// <summary>Each walker's path.</summary>
    public IReadOnlyList<Walk> Walks { get; }

    /// <summary>The room's outline.</summary>
    public Area Walls { get; }

    /// <summary>The room's height in metres.</summary>
    public double Ceiling { get; }

    internal SiteFile File { get; }

    /// <summary>A place in the area, drawn evenly.</summary>
    public (double X, double Y) Anywhere(Random random)
    {
        var area = Site.Area;
        for (var tries = 0; ; tries++)
        {
            var (x, y) = (area.MinX + area.Width * random.NextDouble(), area.MinY + area.Depth * random.NextDouble());
            if (tries == MostTries || area.Contains(x, y))
                return (x, y);
        }
    }

    /// <summary>Where the targets are, with the site and the obstacles in its header.</summary>
    public Feed<Tracks> Truth() =>
        new((StreamHeader.Empty with { Rate = TruthRate }).WithPart(Site).WithPart(new ObstacleOutlines(Scene.Room.Obstacles)), Follow());

    /// <summary>A generator for one part of the scene, so that adding a part leaves the others as they were.</summary>
    public Random RandomFor(string part) => new(part.Aggregate(Scene.Seed, (seed, letter) => unchecked(31 * seed + letter)));

    /// <summary>
    /// People give one position for all of a radio's antennas. Taken at their word those would hear the same, so they are set
    /// half a wavelength apart, across the direction to the area's centre.
    /// </summary>
    private static Point3[] Spread(Site site)
    {
        Point3[] receivers = [.. site.Receivers];
        foreach (
            var antennas in site
                .Radios.Select(radio => radio.Receivers)
                .Where(antennas => antennas.DistinctBy(i => receivers[i]).Count() == 1)
        )
        {
            var facing = site.Area.Centre - receivers[antennas[0]];
            var angle = Math.Atan2(facing.Y, facing.X);
            for (var i = 0; i < antennas.Count; i++)
                receivers[antennas[i]] +=
                    (i - (antennas.Count - 1) / 2.0) * site.Wavelength / 2 * new Point3(-Math.Sin(angle), Math.Cos(angle), 0);
        }

        return receivers;
    }

    private IEnumerable<Timed<Tracks>> Follow()
    {
        // Where the tracked device transmits, the other walkers only get in its way.
        var targets = Walks.Take(Site.Transmitters.Count == 0 ? 1 : Walks.Count).ToList();
        for (long index = 0; index / TruthRate < Scene.Seconds; index++)
        {
            var time = index / TruthRate;
            var present = targets.Select(
                (walk, i) =>
                    walk.At(time) is { Position: var at, Heading: var heading, Speed: var speed }
                        ? new Track(i + 1, at.X, at.Y, speed * heading.X, speed * heading.Y) { Z = at.Z }
                        : null
            );
            yield return new(time, new([.. present.OfType<Track>()]));
        }
    }
}
