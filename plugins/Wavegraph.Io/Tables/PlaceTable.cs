using Wavegraph.Formats;

namespace Wavegraph.Io.Tables;

/// <summary>Where a table of tracks, truth or points has its times and its places, and in what units.</summary>
internal sealed class PlaceTable
{
    private readonly ColumnChoices choices;
    private readonly CaptureTitle title;

    private PlaceTable(TableLayout layout, ColumnChoices choices, CaptureTitle title, List<Marker> markers, Column? cloud) =>
        (Layout, this.choices, this.title, Found, Cloud) = (layout, choices, title, markers, cloud);

    public TableLayout Layout { get; }

    public string Path => Layout.File.Path;

    /// <summary>A column whose cells are lists of points, where there is no x and y.</summary>
    public Column? Cloud { get; }

    /// <summary>The column that counts frames or scans, if there is one.</summary>
    public Column? Counter =>
        Layout.Columns.FirstOrDefault(column =>
            column.Is("frame", "framenum", "framenumber", "frameno", "frameid", "frameindex", "frameidx", "framecount", "scan", "scanid")
            && Layout.Cells(column).Any(cell => TableLayout.IsValue(cell))
        );

    public bool HasMarkers => title.HasMarkers;

    public bool IsYUp => choices.Up is { } up ? up == UpAxis.Y : title.IsMotive;

    /// <summary>The metres in a length whose heading names no unit, where the user or the title does.</summary>
    public double? Metres => Units.Metres(choices.LengthUnit) ?? title.Metres;

    private List<Marker> Found { get; }

    /// <summary>The table, or null if the file has no header with an x and a y.</summary>
    public static PlaceTable? Find(TableFile file, ColumnChoices choices)
    {
        foreach (var layout in file.Headers)
        {
            if (Try(layout, choices, new(layout)) is { } table)
                return table;
        }

        return file.Likeliest is { } likeliest && new CaptureTitle(likeliest) is var title && (choices.X is not null || title.NameColumns())
            ? Try(likeliest, choices, title)
            : null;
    }

    public static PlaceTable Demand(TableFile file, ColumnChoices choices) =>
        Find(file, choices)
        ?? throw new InputException(
            $"{file.Path} is {file.Describe() ?? "no table of numbers"}. It has no columns '{choices.X ?? "x"}' and '{choices.Y ?? "y"}'. "
                + $"Name its own with --set {choices.Option("xColumn")}=NAME, and likewise {choices.Option("yColumn")} and "
                + $"{choices.Option("timeColumn")}. A column's number serves as its name."
        );

    /// <summary>The positions that are to be read, with their units.</summary>
    public List<Marker> Markers()
    {
        if (Found.Count > 1 && !HasMarkers && Found.GroupBy(marker => marker.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw Layout.Several("x", twice.Select(marker => marker.X));
        if (
            Found is [var only]
            && Layout.Columns.Where(column => column.Heading == only.Y.Heading && Layout.Above.Count == 0).ToList() is [_, _, ..] ys
            && only.Y.Index != only.X.Index + 1
        )
            throw Layout.Several("y", ys);
        Column Length(Column column) =>
            Layout.Measure(column, Quantity.Length, column.Unit == "" ? Metres : Units.Metres(choices.LengthUnit));
        bool IsChosen(Marker marker) =>
            choices.Body is not { } body
            || marker.Name.Split(':').Append(marker.Name).Contains(body.Trim(), StringComparer.OrdinalIgnoreCase);
        var chosen = Found
            .FindAll(IsChosen)
            .ConvertAll(marker => new Marker(marker.Name, Length(marker.X), Length(marker.Y), marker.Z is { } z ? Length(z) : null));
        if (chosen.Count == 0 && Found.Count > 0)
            throw new InputException(
                $"{Path} has no body '{choices.Body}'. {Words.Suggest(choices.Body!, Found.Select(marker => marker.Name))}"
            );
        return !IsYUp || chosen.TrueForAll(marker => marker.Z is not null)
            ? chosen
            : throw new InputException($"{Path} has no z, and with y up the floor needs one. Correct {choices.Option("up")}.");
    }

    /// <summary>A position with z up.</summary>
    public Point3 Upright(double x, double y, double z) => IsYUp ? new(x, 0 - z, y) : new(x, y, z);

    public Point3 Read(Table table, Marker marker) => Upright(table.Number(marker.X), table.Number(marker.Y), table.Number(marker.Z));

    /// <summary>What gives the time of a row that has this number, from 0, or null if nothing does.</summary>
    public RowClock? Clock()
    {
        if (choices is { TimeUnit: not null, Rate: not null })
            throw new InputException(
                $"The time column holds either times or the frames' numbers. Give {choices.Option("timeUnit")} or {choices.RateOption}, not both."
            );
        var named = choices.Time is { } heading ? Layout.Demand(heading, choices.Option("timeColumn")) : null;
        if (Found is [var marker] && new[] { named?.Index, marker.X.Index, marker.Y.Index }.Distinct().Count() < 3)
            throw new InputException(
                $"{choices.Option("timeColumn")}, xColumn and yColumn must name three different columns. Correct them."
            );
        var scale = Units.Seconds(choices.TimeUnit);
        if (
            choices.Rate is null
            && (named is null ? Moving(TableClock.In(Layout, scale)) : TableClock.Of(Layout, named, scale)) is { } clock
        )
            return new((table, _) => clock.Read(table), Counts: false, HasUnit: scale is not null);
        if ((choices.Rate ?? title.Rate) is not { } rate)
            return null;
        var (counter, first) = (named ?? Counter ?? Layout.Find("t"), title.FirstFrame);
        counter = counter is null ? null : Layout.Measure(counter, Quantity.Count, 1);
        return counter is not null ? new((table, _) => (table.Number(counter) - first) / rate, Counts: true, HasUnit: true)
            : choices.Rate is not null || title.IsQualisys ? new((_, row) => row / rate, Counts: true, HasUnit: true)
            : null;
    }

    public InputException NoClock() =>
        new(
            $"{Path} is {Layout}. None is seen to hold the time. "
                + (
                    Counter is { } counter
                        ? $"'{counter.Heading}' counts frames: give their rate with --set {choices.RateOption}=HZ, or name"
                        : "Name"
                )
                + $" the time with --set {choices.Option("timeColumn")}=NAME."
        );

    private static PlaceTable? Try(TableLayout layout, ColumnChoices choices, CaptureTitle title)
    {
        var markers = title.Markers();
        if (choices is not { X: null, Y: null })
        {
            var (x, y) = (layout.Named(choices.X ?? "x"), layout.Named(choices.Y ?? "y"));

            // Any row has a second and a third cell, so numbers do not tell the header.
            var byNumber = x is not null && x.Heading != choices.X && int.TryParse(choices.X, out _);
            if (x is null || y is null || (byNumber && layout.Columns.Count != layout.File.Likeliest?.Columns.Count))
                return null;
            markers = [new("", x, y, markers.Find(marker => marker.X.Index == x.Index)?.Z ?? markers.Find(marker => marker.Name == "")?.Z)];
        }

        if (choices.Z is { } z && markers.Count > 0)
            markers = [markers[0] with { Z = layout.Demand(z, choices.Option("zColumn")) }];
        var cloud =
            markers.Count > 0
                ? null
                : layout.Columns.FirstOrDefault(column =>
                    column.Is("pointcloud", "points") && layout.Cells(column).All(cell => cell[0] == '[')
                );
        return markers.Count > 0 || cloud is not null ? new(layout, choices, title, markers, cloud) : null;
    }

    // A column may stand still, as a stamp does that nobody set.
    private static TableClock? Moving(IEnumerable<TableClock> clocks)
    {
        TableClock? first = null;
        foreach (var clock in clocks)
        {
            if (clock.Sample().Distinct().Skip(1).Any())
                return clock;
            first ??= clock;
        }

        return first;
    }
}

/// <summary>Gives a row's time in seconds.</summary>
/// <param name="Read">Takes the table and the row's number, from 0.</param>
/// <param name="Counts">Whether the time comes from a count of frames.</param>
/// <param name="HasUnit">Whether the user or the title has said what its unit is.</param>
internal sealed record RowClock(Func<Table, long, double> Read, bool Counts, bool HasUnit);
