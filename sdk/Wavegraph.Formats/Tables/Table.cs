using System.Globalization;
using nietras.SeparatedValues;

namespace Wavegraph.Formats;

/// <summary>
/// Reads a table of numbers row by row, as people and spreadsheets save it: in UTF-8 or UTF-16, with any usual separator,
/// decimal commas, columns in any order and case, titles above the header, and empty rows.
/// </summary>
public sealed class Table : IDisposable
{
    private const int RowsForMarks = 10_000;
    private const string Padding = " \t\u00A0\u001A\uFEFF\u200B";

    private readonly string path;
    private readonly NodeContext context;
    private readonly string[] required;
    private readonly TableLayout layout;
    private readonly SepReader rows;
    private readonly List<int> cells = [];
    private readonly List<Column> numbers = [];
    private DecimalMarks? marks;

    /// <summary>Opens a file and finds the header that names the required columns.</summary>
    public Table(string path, NodeContext context, params string[] required)
    {
        (this.path, this.context, this.required) = (path, context, required);
        var text = new StreamReader(context.OpenFile(path), bufferSize: 1 << 16);
        layout = TableLayout.Find(text, required)
            ?? throw new InputException(
                $"{path} has no header with the columns {string.Join(", ", required)}. "
                    + $"Start it with a line such as {string.Join(',', required)}, of at most {TableLayout.LongestLine} characters."
            );
        rows = TableLayout.Splitting(layout.Separator).From(text);
    }

    /// <summary>The line of the row in hand.</summary>
    public int Line { get; private set; }

    /// <summary>The column with this name, or null.</summary>
    public Column? this[string name] =>
        layout.Columns.Where(column => column.Name == name).ToList() switch
        {
            [] => null,
            [var only] => only,
            _ => throw new InputException($"{path} has several columns that mean '{name}'. Rename or remove all but one."),
        };

    /// <summary>Whether a text starts with a header that names these columns. It closes the stream.</summary>
    public static bool HasColumns(Stream file, params string[] required)
    {
        using var text = new StreamReader(file);
        return TableLayout.Find(text, required) is not null;
    }

    /// <summary>The name by which a table knows a heading, whatever its case, spaces and unit.</summary>
    public static string NameOf(string heading) => TableLayout.ReadHeading(heading, 0).Name;

    /// <summary>A column of numbers, in its heading's unit unless <paramref name="scale"/> is given, or null.</summary>
    public Column? Numbers(string name, Quantity quantity, double? scale = null)
    {
        if (this[name] is not { } column)
            return null;
        numbers.Add(column);
        return column with
        {
            Scale = scale
                ?? Units.Scale(column.Unit, quantity)
                ?? throw new InputException(
                    $"{path}:{layout.HeaderLine}: {name} is in '{column.Unit}', which cannot be converted. "
                        + $"Give the column in one of these, and say so in its heading: {Units.Choices(quantity)}."
                ),
        };
    }

    /// <summary>Moves to the next row that is neither empty nor a comment.</summary>
    public bool Next()
    {
        while (MoveNext())
        {
            var row = rows.Current;
            Line = layout.HeaderLine + row.LineNumberToExcl - 1;
            cells.Clear();
            var filled = 0;
            for (var i = 0; i < row.ColCount; i++)
            {
                if (layout.Separator != ' ' || !row[i].Span.IsEmpty)
                    cells.Add(i);
                filled = row[i].Span.Trim(Padding).IsEmpty ? filled : cells.Count;
            }

            if (filled == 0 || Cell(0) is ['#', ..])
                continue;
            if (filled > layout.Columns.Count)
                throw Mistake(
                    $"there are more cells than the header's {layout.Columns.Count}. With decimal commas, separate the cells by semicolons."
                );
            return true;
        }

        return false;
    }

    /// <summary>A cell of the row in hand, without its padding.</summary>
    public ReadOnlySpan<char> Text(Column column) => Cell(column.Index);

    /// <summary>The cell's value in seconds or metres. It is NaN where the cell is empty or says that it has no value.</summary>
    public double Number(Column? column)
    {
        if (column is null || Text(column) is not { IsEmpty: false } text)
            return double.NaN;
        if (DecimalMarks.IsAmbiguous(text) || !TryParse(text, out var value))
            value = Spelled(column, text.ToString());
        return value * column.Scale;
    }

    /// <summary>An error that names the file and the line in hand.</summary>
    public InputException Mistake(string what) => new($"{path}:{Line}: {what}");

    /// <inheritdoc/>
    public void Dispose() => rows.Dispose();

    private static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    private static string Bare(string number) =>
        number.AsSpan().ContainsAnyExceptInRange('+', '9')
            ? string.Concat(number.Replace('−', '-').Where(letter => !char.IsWhiteSpace(letter) && letter != '\''))
            : number;

    private ReadOnlySpan<char> Cell(int index) => index < cells.Count ? rows.Current[cells[index]].Span.Trim(Padding) : [];

    private double Spelled(Column column, string text)
    {
        if (text.ToLowerInvariant() is "nan" or "na" or "n/a" or "#n/a" or "null" or "none")
            return double.NaN;
        var number = Bare(text);
        var mark = (DecimalMarks.IsAmbiguous(number) ? Settle(column, number) : DecimalMarks.Of(number)) ?? '.';
        var (whole, decimals) = number.Split(mark, 2) is [var before, var after] ? (before, "." + after) : (number, "");
        var groups = whole.Split(DecimalMarks.Other(mark));
        return (groups.Length == 1 || groups[^1].Length == 3) && TryParse(string.Concat(groups) + decimals, out var value)
            ? value
            : throw Mistake($"{column.Name} is '{text}', which is not a number. Correct the cell, or remove the row.");
    }

    // Semicolons separate cells only where commas mark decimals.
    private char Settle(Column column, string number) =>
        (marks ??= SurveyMarks()).For(column.Index, number[^4])
        ?? (
            number[^4] == '.' || layout.Separator == ';'
                ? number[^4]
                : throw Mistake(
                    $"{column.Name} is '{number}', and no other cell tells whether that is {number.Replace(",", "")} or {number.Replace(',', '.')}. "
                        + "Save the table with no thousands separator, or with decimal points."
                )
        );

    private DecimalMarks SurveyMarks()
    {
        using var table = new Table(path, context, required);
        var found = new DecimalMarks();
        for (var row = 0; row < RowsForMarks && table.Next(); row++)
        {
            foreach (var column in numbers)
                found.Learn(column.Index, Bare(table.Text(column).ToString()));
        }

        return found;
    }

    private bool MoveNext()
    {
        try
        {
            return rows.MoveNext();
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            throw Mistake("the row after this one never ends, or has over 16 million characters. Close its quotes.");
        }
    }
}
