namespace Wavegraph.Simulation.Placing;

/// <summary>Antennas that follow each other in a site's list and stand together, and so are moved as one: a radio, or an array of radios.</summary>
internal sealed record Device(int First, Point3[] Antennas)
{
    // In metres, as in the editor's room-radios.js.
    private const double Together = 0.2;

    public Point3 Centre { get; } = 1.0 / Antennas.Length * Antennas.Aggregate((sum, antenna) => sum + antenna);

    public static List<Device> Transmitters(Site site) => Among(site.Transmitters, _ => 0);

    public static List<Device> Receivers(Site site)
    {
        var radios = site.Radios.Index().SelectMany(radio => radio.Item.Receivers.Select(antenna => (antenna, radio.Index))).ToDictionary();
        return Among(site.Receivers, antenna => radios.GetValueOrDefault(antenna, -1));
    }

    /// <summary>The pairs of devices between which a site has links, each once whatever its direction.</summary>
    public static (Point3 From, Point3 To)[] Pairs(Site site)
    {
        static Point3[] Centres(List<Device> devices) => [.. devices.SelectMany(device => device.Antennas.Select(_ => device.Centre))];
        var (from, to, pairs) = (Centres(Transmitters(site)), Centres(Receivers(site)), new HashSet<(Point3, Point3)>());
        foreach (var link in site.Links)
        {
            if (link.Transmitter is { } transmitter && !pairs.Contains((to[link.Receiver], from[transmitter])))
                pairs.Add((from[transmitter], to[link.Receiver]));
        }

        return [.. pairs];
    }

    /// <summary>Its antennas at another place, at their heights, with their line along a direction.</summary>
    public IEnumerable<Point3> At(Point3 place, Point3 along)
    {
        var line = Antennas[^1] - Antennas[0];
        var (sin, cos) = Math.SinCos(Math.Atan2(along.Y, along.X) - Math.Atan2(line.Y, line.X));
        return from antenna in Antennas
               let offset = antenna - Centre
               select new Point3(place.X + cos * offset.X - sin * offset.Y, place.Y + sin * offset.X + cos * offset.Y, antenna.Z);
    }

    private static List<Device> Among(IReadOnlyList<Point3> antennas, Func<int, int> radioOf)
    {
        var devices = new List<Device>();
        for (int first = 0, next = 1; first < antennas.Count; next++)
        {
            var own = antennas.Skip(first).Take(next - first);
            bool IsNear(Point3 other) => ((antennas[next] - other) with { Z = 0 }).Length() < Together;
            if (
                next < antennas.Count
                && (radioOf(next) == radioOf(first) || antennas[next - 1] != antennas[first])
                && own.Reverse().Any(IsNear)
            )
                continue;
            devices.Add(new(first, [.. own]));
            first = next;
        }

        return devices;
    }
}
