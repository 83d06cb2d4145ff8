using System.Globalization;
using csFastFloat;

namespace Wavegraph.Formats;

/// <summary>One pass over a table's rows, with numbers and times as people and spreadsheets save them.</summary>
public sealed class Table : IDisposable
{
    // Nanoseconds since 1970 are the largest numbers that mean anything.
    private const double Largest = 1e19;

    private readonly TableLayout layout;
    private readonly Rows rows;
    private readonly bool isLog;

    // Whether each column's point is known to mark decimals, also in a number such as 1.250.
    private readonly bool[] hasPoints;
    private int unparsed;

    internal Table(TableLayout layout, Rows rows, bool isLog) =>
        (this.layout, this.rows, this.isLog, hasPoints) = (layout, rows, isLog, new bool[layout.Columns.Count]);

    /// <summary>The line of the row in hand.</summary>
    public int Line => rows.Line;

    /// <summary>How many cells the row in hand has, up to the last that is not empty.</summary>
    public int Count { get; private set; }

    /// <summary>A cell of the row in hand, without its padding.</summary>
    public ReadOnlySpan<char> this[int index] => (uint)index < (uint)Count ? rows[index] : [];

    /// <summary>Moves to the next row that is neither empty nor a comment.</summary>
    public bool Next()
    {
        while (rows.Next())
        {
            unparsed += rows.Count < 0 ? 1 : 0;
            for (Count = Math.Max(rows.Count, 0); Count > 0 && rows[Count - 1].IsEmpty;)
                Count--;
            if (Count == 0 || rows[0] is ['#', ..])
                continue;
            if (layout.File.HasSections && Count == 1 && !TableLayout.IsValue(rows[0]))
                break;
            if (Count > layout.Columns.Count && !isLog)
                throw Mistake(
                    $"there are more cells than the header's {layout.Columns.Count}. With decimal commas, separate the cells by semicolons."
                );
            return true;
        }

        if (unparsed > 0)
            layout.File.Context.Warn($"{layout.File.Path} has {Words.Count(unparsed, "record")} cut short or damaged, left out.");
        return false;
    }

    /// <summary>A cell of the row in hand, without its padding. It is empty where there is no such column.</summary>
    public ReadOnlySpan<char> Text(Column? column) =>
        column is null ? [] : this[column.Index + (column.Index > layout.Spilling?.Index ? Math.Max(0, Count - layout.Columns.Count) : 0)];

    /// <summary>The cell's value in seconds or metres. It is NaN where the cell is empty or says that it has no value.</summary>
    public double Number(Column? column)
    {
        if (column is null || Text(column) is not { IsEmpty: false } text)
            return double.NaN;
        if ((!hasPoints[column.Index] && DecimalMarks.IsAmbiguous(text)) || !TryParse(text, out var value))
        {
            if (column.Quantity == Quantity.Time && text.Contains(':'))
                return TimeText.Seconds(text)
                    ?? TimeOfDay(text)
                    ?? Unreadable(column, "no time. Write it as 2025-01-31T12:00:00.5, as 12:00:00.5 or as a number.");
            value = Spelled(column, text.ToString());
        }

        if (Math.Abs(value) > Largest && column.Quantity != Quantity.Count)
            return Unreadable(column, "larger than any time or place. Correct the cell, or remove the row.");
        return column.Scale is { } scale ? value * scale
            : column.Quantity == Quantity.Time ? TimeText.SecondsSince1970(value)
            : value;
    }

    /// <summary>An error that names the file and the line in hand.</summary>
    public InputException Mistake(string what) => new($"{layout.File.Path}:{Line}: {what}");

    /// <inheritdoc/>
    public void Dispose() => rows.Dispose();

    private static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        FastDoubleParser.TryParseDouble(text, out var used, out value, NumberStyles.Float) && used == text.Length && double.IsFinite(value);

    // A log needs only the steps of its time, so it can do without a date whose day and month are in doubt.
    private double? TimeOfDay(ReadOnlySpan<char> text) => isLog ? TimeText.Seconds(text[(text.LastIndexOf(' ') + 1)..]) : null;

    private double Unreadable(Column column, string what) =>
        isLog ? double.NaN : throw Mistake($"{column.Heading} is '{Text(column)[..Math.Min(Text(column).Length, 40)]}', which is {what}");

    private double Spelled(Column column, string text)
    {
        if (text.ToLowerInvariant() is "nan" or "-nan" or "na" or "n/a" or "#n/a" or "null" or "none")
            return double.NaN;
        var number = DecimalMarks.Bare(text);
        var mark = (DecimalMarks.IsAmbiguous(number) ? Settle(column, number) : DecimalMarks.Of(number)) ?? '.';
        var (whole, decimals) = number.Split(mark, 2) is [var before, var after] ? (before, "." + after) : (number, "");
        var groups = whole.Split(DecimalMarks.Other(mark));
        return (groups.Length == 1 || groups[^1].Length == 3) && TryParse(string.Concat(groups) + decimals, out var value)
            ? value
            : Unreadable(column, "not a number. Correct the cell, or remove the row.");
    }

    // Semicolons separate cells only where commas mark decimals.
    private char Settle(Column column, string number)
    {
        var mark = layout.Marks.For(column.Index, number[^4])
            ?? (
                number[^4] == '.' || layout.Separator == ';' || isLog
                    ? number[^4]
                    : throw Mistake(
                        $"{column.Name} is '{number}', and no other cell tells whether that is {number.Replace(",", "")} or {number.Replace(',', '.')}. "
                            + "Save the table with no thousands separator, or with decimal points."
                    )
            );
        hasPoints[column.Index] |= mark == '.' && number[^4] == '.';
        return mark;
    }
}
