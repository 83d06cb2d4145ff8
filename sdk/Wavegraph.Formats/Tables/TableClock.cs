namespace Wavegraph.Formats;

/// <summary>A table's time: one column, or the sum of seconds and nanoseconds, or of hours, minutes and seconds.</summary>
public sealed class TableClock
{
    private readonly TableLayout layout;
    private readonly Column[] parts;

    private TableClock(TableLayout layout, params (Column Column, double? Scale)[] parts) =>
        (this.layout, this.parts) = (layout, [.. parts.Select(part => layout.Measure(part.Column, Quantity.Time, part.Scale))]);

    /// <summary>Its first column.</summary>
    public Column Column => parts[0];

    /// <summary>The clock of one column, whose unit is the heading's unless <paramref name="scale"/> is given.</summary>
    public static TableClock Of(TableLayout layout, Column column, double? scale) => new(layout, (column, scale));

    /// <summary>The clocks that a table's headings name, the likeliest first.</summary>
    public static IEnumerable<TableClock> In(TableLayout layout, double? scale)
    {
        var columns = layout.Columns;
        bool Follow(int index, params string[][] names) =>
            names.Index().All(name => columns.ElementAtOrDefault(index + name.Index)?.Is(name.Item) == true);
        for (var i = 0; i < columns.Count; i++)
        {
            if (Follow(i, ["secs", "sec"], ["nsecs", "nsec", "nanosec"]))
                yield return new(layout, (columns[i], 1), (columns[i + 1], 1e-9));
        }

        // A ROS message's stamp is when it was measured, and its time when it was logged.
        foreach (var column in columns.Where(column => column.Is("stamp")).Concat(columns.Where(column => column.Is("t"))))
            yield return Of(layout, column, scale);
        foreach (var column in columns.Where(column => !column.Is("stamp", "t") && IsTime(layout, column)))
            yield return Of(
                layout,
                column,
                scale
                    ?? (
                        column.Unit == "" && column.Is("millis", "ms") ? 1e-3
                        : column.Is("micros", "us") ? 1e-6
                        : null
                    )
            );
        for (var i = 0; i < columns.Count; i++)
        {
            if (Follow(i, ["h", "hour"], ["m", "min", "minute"], ["s", "sec", "second"]))
                yield return new(layout, (columns[i], 3600), (columns[i + 1], 60), (columns[i + 2], 1));
        }
    }

    /// <summary>The time of the row in hand, in seconds.</summary>
    public double Read(Table table)
    {
        var seconds = 0.0;
        foreach (var part in parts)
            seconds += table.Number(part);
        return seconds;
    }

    /// <summary>The times of the first rows that have one.</summary>
    public List<double> Sample()
    {
        using var table = layout.Sample();
        var times = new List<double>();
        while (table.Next())
            times.Add(Read(table));
        return times.FindAll(double.IsFinite);
    }

    private static bool IsTime(TableLayout layout, Column column) =>
        (
            column.Says("time", "timestamp", "stamp", "ts", "datetime", "elapsed", "epoch", "utc", "uptime")
            || column.Is("date", "seconds", "millis", "micros", "ms", "us")
        )
        && !column.Is("secs", "sec", "nsecs", "nsec", "nanosec")
        && Units.Scale(column.Unit, Quantity.Time) is not null
        && layout.Cells(column).Any(cell => TableLayout.IsValue(cell));
}
