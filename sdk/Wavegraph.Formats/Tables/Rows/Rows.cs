namespace Wavegraph.Formats;

/// <summary>A row's cells, and the line on which it ends. A record that could not be parsed has none.</summary>
internal sealed record Row(int Line, string[]? Cells);

/// <summary>One pass over the cells of a table, whatever holds them.</summary>
internal abstract class Rows : IDisposable
{
    public int Line { get; protected set; }

    /// <summary>The cells in the row in hand, or -1 for a record that could not be parsed.</summary>
    public abstract int Count { get; }

    public abstract ReadOnlySpan<char> this[int index] { get; }

    public abstract bool Next();

    public abstract void Dispose();

    /// <summary>The rows that are left, without the empty ones and without the empty cells at their ends.</summary>
    public IEnumerable<Row> Copies()
    {
        while (Next())
        {
            var cells = new string[Math.Max(Count, 0)];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = this[i].ToString();
            if (Array.FindLastIndex(cells, cell => cell.Length > 0) is >= 0 and var last)
                yield return new(Line, cells[..(last + 1)]);
        }
    }
}

/// <summary>Rows whose cells are apart already, as a workbook's are.</summary>
internal sealed class ListedRows(IEnumerable<Row> all) : Rows
{
    private readonly IEnumerator<Row> rows = all.GetEnumerator();
    private string[]? cells;

    public override int Count => cells?.Length ?? -1;

    public override ReadOnlySpan<char> this[int index] => cells![index].AsSpan().Trim();

    public override bool Next()
    {
        if (!rows.MoveNext())
            return false;
        (Line, cells) = rows.Current;
        return true;
    }

    public override void Dispose() => rows.Dispose();
}
