using System.Globalization;

namespace Wavegraph.Formats;

/// <summary>A result in CSV whose rows reach a <see cref="Log"/> whole.</summary>
public sealed class TableLog : IDisposable
{
    private readonly MemoryStream waiting = new();
    private readonly StreamWriter text;
    private readonly Log log;
    private bool isInRow;

    /// <summary>Starts a file in the output folder with these headings, which have commas between them.</summary>
    public TableLog(NodeContext context, string name, string headings) =>
        (text, log) = (new(waiting), context.CreateLog(name, System.Text.Encoding.UTF8.GetBytes(headings + "\n")));

    /// <inheritdoc cref="Log.Name"/>
    public string Name => log.Name;

    /// <summary>Where whole rows may be written too.</summary>
    public TextWriter Rows => text;

    /// <summary>Adds a number to the row in hand. One that is not finite is an empty cell.</summary>
    public TableLog Cell(double value, string format = "0.###") =>
        Add(double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "");

    /// <summary>Adds text, which stays text in a spreadsheet.</summary>
    public TableLog Cell(string value) => Add(value.AsSpan().ContainsAny(",\"\r\n") ? Quoted(value) : AsText(value));

    /// <summary>A cell that no spreadsheet takes for a formula, which quotes alone do not prevent.</summary>
    public static string AsText(string cell) =>
        cell.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !(double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number))
            ? $"'{cell}"
            : cell;

    /// <summary>The same in quotes.</summary>
    public static string Quoted(string cell) => $"\"{AsText(cell).Replace("\"", "\"\"")}\"";

    /// <summary>Ends the row in hand.</summary>
    public void EndRow()
    {
        text.Write('\n');
        isInRow = false;
    }

    /// <summary>Hands the rows so far to the log. Call it for every message.</summary>
    public void Commit()
    {
        text.Flush();
        log.Append(waiting.GetBuffer().AsSpan(0, (int)waiting.Length));
        waiting.SetLength(0);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        text.Dispose();
        log.Dispose();
    }

    private TableLog Add(string cell)
    {
        text.Write(isInRow ? "," : "");
        text.Write(cell);
        isInRow = true;
        return this;
    }
}
