namespace Wavegraph.Formats;

/// <summary>Whether a point or a comma marks a table's decimals. "2,000" does not tell, so the other cells must.</summary>
internal sealed class DecimalMarks
{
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

    public void Learn(int column, ReadOnlySpan<char> number)
    {
        if (!IsAmbiguous(number) && Of(number) is { } mark)
            seen.Add((column, mark));
    }

    /// <summary>The decimal mark for an ambiguous number that has this mark: its column's, or else the table's, or null.</summary>
    public char? For(int column, char mark) =>
        seen.Contains((column, mark)) ? mark
        : seen.Contains((column, Other(mark))) ? Other(mark)
        : seen.Count == 0 ? null
        : seen.Any(cell => cell.Mark == mark) ? mark
        : Other(mark);
}
