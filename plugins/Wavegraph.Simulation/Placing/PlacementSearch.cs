using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Placing;

/// <summary>Moves one device at a time to its best spot on the area's edge or on a wall, until none gains, from several starts.</summary>
internal sealed class PlacementSearch(Site site, ErrorModel model)
{
    private const int MostSpots = 64,
        CellsAlong = 10,
        MostRounds = 4;

    // Starts are added until about so many antennas have been tried at a spot.
    private const int Effort = 40_000;

    // Devices keep this far apart, in metres, so that none deafens another.
    private const double Spacing = 0.4;

    private readonly FloorCells grid = new(site, CellsAlong);
    private readonly List<(Point3 Place, Point3 Along)> spots = Spots(site);

    // In a recording of round trips each device stands in both lists.
    private readonly bool isMirrored = site.Transmitters.SequenceEqual(site.Receivers);

    /// <summary>The best site that it finds.</summary>
    public Site Best()
    {
        List<(Device Device, bool Transmits)> devices =
        [
            .. Device.Transmitters(site).Where(_ => !isMirrored).Select(device => (device, true)),
            .. Device.Receivers(site).Select(device => (device, false)),
        ];
        var random = new Random(0);
        Site Scattered() =>
            devices.Aggregate(site, (moved, it) => Moved(moved, it.Device, it.Transmits, spots[random.Next(spots.Count)]) ?? moved);
        var starts = Math.Clamp(Effort / (spots.Count * devices.Count * (site.Transmitters.Count + site.Receivers.Count)), 1, 6);
        return Enumerable
            .Range(0, starts)
            .Select(start => Descend(start == 0 ? site : Scattered(), devices))
            .MinBy(found => found.Cost)
            .Site;
    }

    private static List<(Point3, Point3)> Spots(Site site)
    {
        IReadOnlyList<Point3>[] lines =
        [
            [.. site.Area.Corners, site.Area.Corners[0]],
            .. site.Walls.Select(wall => wall.Points),
        ];
        var edges = lines.SelectMany(line => line.Zip(line.Skip(1), (start, end) => (Start: start, Along: end - start))).ToList();
        var step = Math.Max(Spacing + 0.05, edges.Sum(edge => edge.Along.Length()) / MostSpots);
        return
        [
            .. from edge in edges
            let count = Math.Max(1, (int)(edge.Along.Length() / step))
            from index in Enumerable.Range(0, count)
            let place = edge.Start + (double)index / count * edge.Along
            select (new Point3(Math.Round(place.X, 2), Math.Round(place.Y, 2), 0), edge.Along),
        ];
    }

    private (Site Site, double Cost) Descend(Site start, List<(Device Device, bool Transmits)> devices)
    {
        var best = (Site: start, Cost: Cost(start));
        for (var (round, before) = (0, double.PositiveInfinity); round < MostRounds && best.Cost < before; round++)
        {
            before = best.Cost;
            foreach (var (device, transmits) in devices)
            {
                foreach (var spot in spots)
                {
                    if (Moved(best.Site, device, transmits, spot) is { } moved && Cost(moved) is var cost && cost < best.Cost)
                        best = (moved, cost);
                }
            }
        }

        return best;
    }

    private double Cost(Site candidate) => grid.Inside.Average(model.Errors(candidate));

    /// <summary>The site with a device at a spot, or null where another stands too near.</summary>
    private Site? Moved(Site before, Device device, bool transmits, (Point3 Place, Point3 Along) spot)
    {
        var (own, others) = transmits ? (before.Transmitters, before.Receivers) : (before.Receivers, isMirrored ? [] : before.Transmitters);
        Point3[] earlier = [.. own.Take(device.First)],
            later = [.. own.Skip(device.First + device.Antennas.Length)],
            placed = [.. device.At(spot.Place, spot.Along)];
        bool IsNear(Point3 other) => Array.Exists(placed, antenna => ((antenna - other) with { Z = 0 }).Length() < Spacing);
        if (earlier.Concat(later).Concat(others).Any(IsNear))
            return null;
        Point3[] all = [.. earlier, .. placed, .. later];
        return before with
        {
            Transmitters = transmits || isMirrored ? all : before.Transmitters,
            Receivers = transmits ? before.Receivers : all,
        };
    }
}
