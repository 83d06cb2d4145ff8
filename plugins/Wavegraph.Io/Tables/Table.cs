using System.Globalization;
using nietras.SeparatedValues;

namespace Wavegraph.Io.Tables;

/// <summary>
/// Reads a table of numbers row by row, as people and spreadsheets save it: in UTF-8 or UTF-16, with any usual separator,
/// decimal commas, columns in any order and case, titles above the header, and empty rows.
/// </summary>
internal sealed class Table : IDisposable
{
    private readonly string path;
    private readonly TableLayout layout;
    private readonly SepReader rows;
    private readonly List<string> cells = [];
    private int line;

    public Table(string path, NodeContext context, params string[] required)
    {
        this.path = path;
        var text = new StreamReader(context.OpenFile(path), bufferSize: 1 << 16);
        layout = TableLayout.Find(text, required)
            ?? throw new InputException(
                $"{path} has no header with the columns {string.Join(", ", required)}. "
                    + $"Start it with a line such as {string.Join(',', required)}, of at most {TableLayout.LongestLine} characters."
            );
        rows = Sep.New(layout.Separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
            .From(text);
    }

    /// <summary>The column with this name, or null.</summary>
    public Column? this[string name] =>
        layout.Columns.Where(column => column.Name == name).ToList() switch
        {
            [] => null,
            [var only] => only,
            _ => throw new InputException($"{path} has several columns that mean '{name}'. Rename or remove all but one."),
        };

    /// <summary>Moves to the next row that is neither empty nor a comment.</summary>
    public bool Next()
    {
        while (MoveNext())
        {
            var row = rows.Current;
            line = layout.HeaderLine + row.LineNumberToExcl - 1;
            cells.Clear();
            for (var i = 0; i < row.ColCount; i++)
            {
                if (layout.Separator != ' ' || !row[i].Span.IsEmpty)
                    cells.Add(row[i].ToString().Trim().Trim('\u001A', '\uFEFF', '\u200B'));
            }

            if (cells.TrueForAll(cell => cell.Length == 0) || cells[0].StartsWith('#'))
                continue;
            if (cells.FindLastIndex(cell => cell.Length > 0) >= layout.Columns.Count)
                throw Mistake(
                    $"there are more cells than the header's {layout.Columns.Count}. With decimal commas, separate the cells by semicolons."
                );
            return true;
        }

        return false;
    }

    public string Text(Column column) => column.Index < cells.Count ? cells[column.Index] : "";

    /// <summary>The cell's value in seconds or metres. It is NaN where the cell is empty or says that it has no value.</summary>
    public double Number(Column? column)
    {
        if (
            column is null
            || Text(column) is not { Length: > 0 } text
            || text.ToLowerInvariant() is "nan" or "na" or "n/a" or "#n/a" or "null" or "none"
        )
            return double.NaN;
        return double.TryParse(Plain(text), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value * column.Scale
            : throw Mistake($"{column.Name} is '{text}', which is not a number. Correct the cell, or remove the row.");
    }

    public InputException Mistake(string what) => new($"{path}:{line}: {what}");

    public void Dispose() => rows.Dispose();

    // Of a point and a comma, the later one marks the decimals and the other groups thousands.
    private static string Plain(string number)
    {
        var text = string.Concat(number.Replace('−', '-').Where(letter => !char.IsWhiteSpace(letter) && letter != '\''));
        return text.LastIndexOf(',') > text.LastIndexOf('.') ? text.Replace(".", "").Replace(',', '.') : text.Replace(",", "");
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
