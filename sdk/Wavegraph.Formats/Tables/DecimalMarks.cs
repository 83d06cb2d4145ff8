namespace Wavegraph.Formats;

/// <summary>Whether a point or a comma marks a table's decimals. "2,000" does not tell, so the other cells must.</summary>
internal sealed class DecimalMarks
{
    private const int SurveyedRows = 10_000;

    private readonly HashSet<(int Column, char Mark)> seen = [];

    /// <summary>Whether a number's one mark could also group thousands.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<char> number) =>
        number.TrimStart("+-") is [>= '1' and <= '9', .. var rest, '.' or ',', _, _, _] digits
        && rest.Length <= 2
        && !rest.ContainsAnyExceptInRange('0', '9')
        && !digits[^3..].ContainsAnyExceptInRange('0', '9');

    /// <summary>The mark of a number that is not ambiguous, or null if it has none. Of a point and a comma it is the later one.</summary>
    public static char? Of(ReadOnlySpan<char> number) =>
        number.LastIndexOfAny('.', ',') is not (>= 0 and var last) ? null
        : number.Count(number[last]) == 1 ? number[last]
        : Other(number[last]);

    public static char Other(char mark) => mark == '.' ? ',' : '.';

    /// <summary>A number without the spaces and apostrophes that group its digits.</summary>
    public static string Bare(string number) =>
        number.AsSpan().ContainsAnyExceptInRange('+', '9')
            ? string.Concat(number.Replace('−', '-').Where(letter => !char.IsWhiteSpace(letter) && letter != '\''))
            : number;

    /// <summary>Learns from some columns of a table's first rows, and closes it.</summary>
    public static DecimalMarks Survey(Table table, List<Column> columns)
    {
        using var rows = table;
        var marks = new DecimalMarks();
        for (var row = 0; row < SurveyedRows / Math.Max(1, columns.Count / 16) && table.Next(); row++)
        {
            foreach (var column in columns)
            {
                if (Bare(table.Text(column).ToString()) is var number && !IsAmbiguous(number) && Of(number) is { } mark)
                    marks.seen.Add((column.Index, mark));
            }
        }

        return marks;
    }

    /// <summary>The decimal mark for an ambiguous number that has this mark: its column's, or else the table's, or null.</summary>
    public char? For(int column, char mark) =>
        seen.Contains((column, mark)) ? mark
        : seen.Contains((column, Other(mark))) ? Other(mark)
        : seen.Count == 0 ? null
        : seen.Any(cell => cell.Mark == mark) ? mark
        : Other(mark);
}
