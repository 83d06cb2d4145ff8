namespace Wavegraph.Radios.Doctor;

/// <summary>A site from above, in characters.</summary>
internal static class SitePlan
{
    private const int Columns = 48,
        Rows = 16;

    public static string Draw(Site site)
    {
        // With no area there are no dots.
        var area = site.KnownArea ?? new(site.Receivers[0].X, site.Receivers[0].X, site.Receivers[0].Y, site.Receivers[0].Y);
        Point3[] all = [.. site.Transmitters, .. site.Receivers, new(area.MinX, area.MinY, 0), new(area.MaxX, area.MaxY, 0)];
        var (left, right, bottom, top) = (
            all.Min(point => point.X),
            all.Max(point => point.X),
            all.Min(point => point.Y),
            all.Max(point => point.Y)
        );

        // A character is twice as high as it is wide.
        var cell = Math.Max(Math.Max((right - left) / Columns, (top - bottom) / Rows / 2), double.Epsilon);
        (int Column, int Row) Place(double x, double y) =>
            ((int)Math.Clamp(Math.Round((x - left) / cell), 0, Columns), (int)Math.Clamp(Math.Round((top - y) / cell / 2), 0, Rows));
        var (size, from, to) = (Place(right, bottom), Place(area.MinX, area.MaxY), Place(area.MaxX, area.MinY));
        var plan = Enumerable
            .Range(0, size.Row + 1)
            .Select(row =>
                Enumerable
                    .Range(0, size.Column + 1)
                    .Select(column => row >= from.Row && row <= to.Row && column >= from.Column && column <= to.Column ? '.' : ' ')
                    .ToArray()
            )
            .ToArray();
        foreach (var (point, mark) in site.Receivers.Select(point => (point, 'R')).Concat(site.Transmitters.Select(point => (point, 'T'))))
        {
            var (column, row) = Place(point.X, point.Y);
            plan[row][column] = mark == 'T' && plan[row][column] is 'R' or 'B' ? 'B' : mark;
        }

        var legend =
            $"x from {left:0.##} to {right:0.##} m, y upward from {bottom:0.##} to {top:0.##} m. T transmits, R receives, B does both, dots are the area.";
        return string.Join('\n', plan.Select(row => new string(row)).Prepend(legend));
    }
}
