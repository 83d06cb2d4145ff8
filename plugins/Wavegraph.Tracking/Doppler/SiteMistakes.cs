namespace Wavegraph.Tracking.Doppler;

/// <summary>The sites that a user may have meant, each with the words for what went wrong.</summary>
internal static class SiteMistakes
{
    private const int MostSwaps = 10;
    private const double Foot = 0.3048,
        LowBand = 2.44e9,
        HighBand = 5.4e9;

    // In metres. Antennas that are nearer belong to one radio.
    private const double SamePlace = 0.3;

    public static IEnumerable<(string, Site)> Of(Site site)
    {
        foreach (var (one, other) in Pairs(site))
            yield return (Swap(one, other), Swapped(site, one, other));
        if (site.CarrierHz is > 2e9 and < 8e9)
            yield return site.CarrierHz < 3e9
                ? ("the carrier is in the 5 GHz band", site with { CarrierHz = HighBand })
                : ("the carrier is in the 2.4 GHz band", site with { CarrierHz = LowBand });
        yield return (
            "its lengths are in feet, where they should be metres",
            site with
            {
                Area = Area.Of(new([.. site.Area.Corners.Select(corner => Foot * corner)])) with { Outline = null },
                TargetHeight = Foot * site.TargetHeight,
                Transmitters = [.. site.Transmitters.Select(place => Foot * place)],
                Receivers = [.. site.Receivers.Select(place => Foot * place)],
            }
        );
    }

    /// <summary>A swap that only mirrors the whole site, or null.</summary>
    public static string? Mirroring(Site site)
    {
        foreach (var (one, other) in Pairs(site))
        {
            var (middle, across) = (0.5 * (one + other), (other - one) with { Z = 0 });
            Point3 Mirrored(Point3 place) => place - 2 * (place - middle).Dot(across) / across.Dot(across) * across;
            var keepsArea = site.Area.Corners.All(corner => site.Area.Corners.Any(same => IsAt(Mirrored(corner), same)));
            if (keepsArea && Ends(site).Zip(Ends(Swapped(site, one, other))).All(end => IsAt(Mirrored(end.First), end.Second)))
                return Swap(one, other);
        }

        return null;
    }

    private static string Swap(Point3 one, Point3 other) => $"the radios at {Place(one)} and {Place(other)} are swapped";

    // The empty section for negative numbers keeps -0.02 from becoming "-0".
    private static string Place(Point3 point) => $"({point.X:0.#;;0}, {point.Y:0.#;;0})";

    private static bool IsAt(Point3 place, Point3 other) => place.DistanceTo(other) < SamePlace;

    private static IEnumerable<Point3> Ends(Site site) =>
        site.Links.SelectMany(link =>
            link.Transmitter is { } from
                ? [site.Transmitters[from], site.Receivers[link.Receiver]]
                : new[] { site.Receivers[link.Receiver] }
        );

    private static IEnumerable<(Point3, Point3)> Pairs(Site site)
    {
        var places = new List<Point3>();
        foreach (
            var place in site
                .Links.Select(link => site.Receivers[link.Receiver])
                .Where(place => !places.Exists(other => IsAt(place, other)))
        )
            places.Add(place);
        return places.SelectMany((one, i) => places.Skip(i + 1).Select(other => (one, other))).Take(MostSwaps);
    }

    // In a ring each device also sends. A lone transmitter stays, even if a receiver stands beside it.
    private static Site Swapped(Site site, Point3 one, Point3 other)
    {
        Point3 Moved(Point3 place) =>
            IsAt(place, one) ? other
            : IsAt(place, other) ? one
            : place;
        return site with
        {
            Receivers = [.. site.Receivers.Select(Moved)],
            Transmitters = site.Transmitters.All(place => IsAt(place, site.Transmitters[0]))
                ? site.Transmitters
                : [.. site.Transmitters.Select(Moved)],
        };
    }
}
