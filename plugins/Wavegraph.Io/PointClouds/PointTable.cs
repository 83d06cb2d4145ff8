using Wavegraph.Formats;
using Wavegraph.Io.Tables;

namespace Wavegraph.Io.PointClouds;

/// <summary>A radar's points from a table: one a row, or a list of them in each row.</summary>
internal sealed class PointTable : IPointLog
{
    private readonly PlaceTable places;
    private readonly RowClock clock;
    private readonly Marker? marker;
    private readonly Column? doppler,
        counter,
        index;
    private readonly NumberList[] lists = [new(), new(), new(), new()];

    public PointTable(TableFile file, ColumnChoices choices)
    {
        places = PlaceTable.Demand(file, choices);
        var layout = places.Layout;
        clock = places.Clock() ?? throw places.NoClock();
        marker = places.Markers() switch
        {
            [] => null,
            [var only] => only,
            var several => throw new InputException(
                $"{file.Path} has several places in a row: {string.Join(", ", several.Take(12).Select(one => one.X.Heading))}. "
                    + $"Choose with --set {choices.Option("xColumn")}=NAME and {choices.Option("yColumn")}=NAME."
            ),
        };
        var speed = choices.Doppler is { } heading
            ? layout.Demand(heading, choices.Option("dopplerColumn"))
            : layout.Find("doppler") ?? layout.Columns.FirstOrDefault(IsSpeed);
        doppler = speed is null ? null : layout.Measure(speed, Quantity.Speed, Units.Metres(choices.DopplerUnit));
        (counter, index) = (places.Counter, layout.Find("pointid", "pointindex", "pointidx", "objid", "detobj"));
    }

    public bool CountsScans => clock.Counts;

    public bool HasTimeUnit => clock.HasUnit;

    public bool HasLengthUnit => (marker?.X.Scale ?? places.Metres) is not null;

    public IEnumerable<LoggedPoint> Points()
    {
        using var table = places.Layout.Open();
        var found = new List<Detection>();
        for (var row = 0L; table.Next(); row++)
        {
            var first = new LoggedPoint(clock.Read(table, row), table.Line, new(double.NaN, double.NaN))
            {
                Scan = string.GetHashCode(table.Text(counter)),
                Index = int.TryParse(table.Text(index), out var number) ? number : 0,
            };
            if (marker is not null && table.Text(marker.X) is not ['[', ..])
            {
                yield return first with
                {
                    Point = PointAt(places.Read(table, marker), table.Number(doppler)),
                };
                continue;
            }

            ReadLists(table, found);
            foreach (var point in found.DefaultIfEmpty(first.Point))
                yield return first with
                {
                    Point = point,
                };
        }
    }

    private static Detection PointAt(Point3 place, double doppler) => new(place.X, place.Y, place.Z, 1, doppler);

    private bool IsSpeed(Column column) =>
        column.Is("velocity", "v", "vr", "radialvelocity", "dopplervelocity", "radialspeed", "speed")
        && Units.Scale(column.Unit, Quantity.Speed) is not null
        && places.Layout.Cells(column).All(cell => TableLayout.IsValue(cell));

    /// <summary>A list for each coordinate, or one list of [x, y, z, Doppler, ...], as TI's visualiser saves.</summary>
    private void ReadLists(Table table, List<Detection> found)
    {
        Column?[] columns = marker is null ? [places.Cloud] : [marker.X, marker.Y, marker.Z, doppler];
        foreach (var (list, column) in lists.Zip(columns))
        {
            list.Clear();
            if (!list.Add(table.Text(column)))
                throw table.Mistake($"{column!.Heading} is no list of numbers. Correct the cell, or remove the row.");
        }

        var width = marker is null ? Math.Max(lists[0].Width, 1) : 1;
        if (lists[0].Count > 0 && (marker is null ? width < 2 || lists[0].Count % width != 0 : lists[1].Count != lists[0].Count))
            throw table.Mistake("its points have not all the same numbers, of which x and y come first. Correct the row, or remove it.");
        double At(int point, int part) =>
            marker is null ? (part < width ? lists[0].Real[point * width + part] * (part < 3 ? places.Metres ?? 1 : 1) : double.NaN)
            : point < lists[part].Count ? lists[part].Real[point] * (columns[part]!.Scale ?? 1)
            : double.NaN;
        found.Clear();
        for (var point = 0; point < lists[0].Count / width; point++)
            found.Add(PointAt(places.Upright(At(point, 0), At(point, 1), At(point, 2)), At(point, 3)));
    }
}
