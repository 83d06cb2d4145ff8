using System.Buffers;
using nietras.SeparatedValues;

namespace Wavegraph.Formats;

/// <summary>The rows of separated text. A list in brackets is one cell, with quotes or without.</summary>
/// <param name="text">What follows the lines that were skipped. It is closed with this.</param>
/// <param name="separator">A run of spaces counts as one.</param>
/// <param name="skipped">How many lines came before.</param>
/// <param name="path">The file's name in messages.</param>
internal sealed class TextRows(TextReader text, char separator, int skipped, string path) : Rows
{
    private const string Padding = " \t\u00A0\u001A\uFEFF\u200B";

    private readonly ArrayBufferWriter<char> joined = new();

    // A cell is one of the reader's columns, or with a length a stretch of what was joined.
    private readonly List<(int Start, int Length)> cells = [];
    private SepReader? reader;

    public override int Count => cells.Count;

    public override ReadOnlySpan<char> this[int index] =>
        Trimmed(
            cells[index] is (var start, >= 0 and var length)
                ? joined.WrittenSpan.Slice(start, length)
                : reader!.Current[cells[index].Start].Span
        );

    public override bool Next()
    {
        if (!MoveNext())
            return false;
        var row = reader!.Current;
        var hasLists = row.Span.ContainsAny('[', '(');
        Line = skipped + row.LineNumberToExcl - 1;
        cells.Clear();
        joined.ResetWrittenCount();
        for (var i = 0; i < row.ColCount; i++)
        {
            var start = joined.WrittenCount;
            if (hasLists && JoinList(row, i) is var last && last > i)
            {
                cells.Add((start, joined.WrittenCount - start));
                i = last;
            }
            else if (separator != ' ' || !row[i].Span.IsEmpty)
            {
                cells.Add((i, -1));
            }
            else
            {
                continue;
            }

            // A list that is never closed has been looked for to the row's end.
            hasLists &= joined.WrittenCount == start || cells[^1].Length >= 0;
        }

        return true;
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    private static ReadOnlySpan<char> Trimmed(ReadOnlySpan<char> cell) =>
        cell is [> ' ' and < '~', .., > ' ' and < '~'] ? cell : cell.Trim(Padding);

    private static int Depth(ReadOnlySpan<char> cell)
    {
        if (cell.Length > 32)
            return cell.Count('[') + cell.Count('(') - cell.Count(']') - cell.Count(')');
        var depth = 0;
        foreach (var letter in cell)
            depth +=
                letter is '[' or '(' ? 1
                : letter is ']' or ')' ? -1
                : 0;
        return depth;
    }

    /// <summary>Joins the columns of a list of numbers that starts in this one, and gives its last column.</summary>
    private int JoinList(SepReader.Row row, int first)
    {
        var cell = row[first].Span;
        var depth = Depth(cell);
        if (depth <= 0 || cell[(cell.LastIndexOfAny('[', '(') + 1)..].TrimStart() is [>= 'A', ..])
            return first;
        joined.Write(cell);
        for (var i = first + 1; i < row.ColCount; i++)
        {
            cell = row[i].Span;
            var room = joined.GetSpan(cell.Length + 1);
            room[0] = separator;
            cell.CopyTo(room[1..]);
            joined.Advance(cell.Length + 1);
            if ((depth += Depth(cell)) <= 0)
                return i;
        }

        return first;
    }

    private bool MoveNext()
    {
        try
        {
            reader ??= Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
                .From(text);
            return reader.MoveNext();
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            throw new InputException(
                $"{path}:{Math.Max(Line, skipped) + 1}: this row never ends, or has over 16 million characters. Close its quotes, or remove it.",
                error
            );
        }
    }
}
