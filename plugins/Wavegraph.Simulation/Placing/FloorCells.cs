using System.Text.Json;

namespace Wavegraph.Simulation.Placing;

/// <summary>Square cells over a site's area, at the height of its targets.</summary>
internal sealed class FloorCells
{
    private readonly Area area;
    private readonly double cell;
    private readonly Point3[][] rows;

    public FloorCells(Site site, int cellsAlong)
    {
        (area, cell) = (site.Area, Math.Max(site.Area.Width, site.Area.Depth) / cellsAlong);
        IEnumerable<double> Centres(double start, double length) =>
            Enumerable.Range(0, Math.Max(1, (int)Math.Ceiling(length / cell - 1e-9))).Select(i => start + (i + 0.5) * cell);
        rows =
        [
            .. Centres(area.MinY, area.Depth)
                .Select(y => Centres(area.MinX, area.Width).Select(x => new Point3(x, y, site.TargetHeight)).ToArray()),
        ];

        // An area may be thinner than a cell.
        Inside = rows.SelectMany(row => row).Where(IsInside).ToList() is [_, ..] found
            ? found
            : [.. area.Corners.Select(corner => corner with { Z = site.TargetHeight })];
    }

    public IReadOnlyList<Point3> Inside { get; }

    /// <summary>The errors as JSON, in rows from the least y. A cell that touches no part of the area has null.</summary>
    public string ToJson(Func<Point3, double> error)
    {
        bool Touches(Point3 place) =>
            IsInside(place) || area.Outline is not { } outline || outline.DistanceToEdge(place.X, place.Y) < 1.5 * cell;
        var errors = rows.Select(row => row.Select(place => Touches(place) ? Math.Round(error(place), 3) : (double?)null));
        return JsonSerializer.Serialize(
            new
            {
                x = area.MinX,
                y = area.MinY,
                cell,
                errors,
            }
        );
    }

    /// <summary>The errors as a digit in each cell, with the radios that stand in the area or nearest to it.</summary>
    public string ToCharacters(Site site, Func<Point3, double> error)
    {
        string Digit(Point3 place) =>
            !IsInside(place) ? "  "
            : Math.Round(10 * error(place)) is < 10 and var tenths ? $"{tenths} "
            : "# ";
        var plan = Array.ConvertAll(rows, row => Array.ConvertAll(row, Digit));
        foreach (
            var (device, mark) in Device.Receivers(site).Select(it => (it, "R ")).Concat(Device.Transmitters(site).Select(it => (it, "T ")))
        )
        {
            var row = plan[(int)Math.Clamp((device.Centre.Y - area.MinY) / cell, 0, plan.Length - 1)];
            row[(int)Math.Clamp((device.Centre.X - area.MinX) / cell, 0, row.Length - 1)] = mark;
        }

        var legend = $"Tenths of a metre, with # for more, every {cell:0.##} m and y upward. T transmits and R receives.";
        return string.Join('\n', [legend, .. Enumerable.Reverse(plan).Select(row => string.Concat(row).TrimEnd())]);
    }

    private bool IsInside(Point3 place) => area.Contains(place.X, place.Y);
}
