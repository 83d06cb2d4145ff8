using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Wavegraph.Formats;

/// <summary>One way to read a table: where its header stands, what separates its cells, and what its columns are called.</summary>
public sealed partial class TableLayout
{
    private const int MostListed = 12,
        FewestNumbered = 8,
        LongestHeading = 200;

    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t| ");

    private readonly List<Row> below;
    private readonly List<Column> measured = [];

    private TableLayout(TableFile file, char separator, List<Row> rows, int start, string[]? headings)
    {
        (File, Separator, HasHeader) = (file, separator, headings is not null);
        Above = [.. rows[..(HasHeader ? start - 1 : start)].Select(row => row.Cells!)];
        var unitRows = rows.Skip(start).Select(row => row.Cells!).TakeWhile(cells => HasHeader && AreUnits(cells)).ToList();
        var units = unitRows.MaxBy(cells => cells.Count(cell => UnitIn(cell) != "")) ?? [];
        start += unitRows.Count;
        below = rows[start..].FindAll(row => !IsComment(row.Cells!));
        LinesBefore = start > 0 ? rows[start - 1].Line : 0;
        headings ??= [.. Enumerable.Range(1, below.Max(row => row.Cells!.Length)).Select(number => $"{number}")];
        Columns =
        [
            .. headings
                .Select((heading, index) => new Column(heading, index))
                .Select(column =>
                    column.Unit == "" && column.Index < units.Length ? column with { Unit = UnitIn(units[column.Index]) } : column
                ),
        ];
    }

    /// <summary>The file.</summary>
    public TableFile File { get; }

    /// <summary>Whether the file names its columns. Otherwise they are called 1, 2, 3 and so on.</summary>
    public bool HasHeader { get; }

    /// <summary>The columns, in order.</summary>
    public IReadOnlyList<Column> Columns { get; private set; }

    /// <summary>The rows over the header that are not empty: titles, and further rows of headings.</summary>
    public IReadOnlyList<string[]> Above { get; }

    /// <summary>The first rows of the table.</summary>
    public IEnumerable<string[]> Below => below.Select(row => row.Cells!);

    /// <summary>The column of a list with no brackets or quotes, which takes the cells that a row has too many.</summary>
    public Column? Spilling { get; set; }

    internal char Separator { get; }

    internal int LinesBefore { get; }

    /// <summary>The decimal marks of the columns that are measured.</summary>
    internal DecimalMarks Marks =>
        field ??= DecimalMarks.Survey(new(this, File.Open(Separator, LinesBefore, isLog: true), isLog: true), measured);

    /// <summary>Whether a cell starts as a number, a list of them or a date does.</summary>
    public static bool IsValue(ReadOnlySpan<char> cell) => cell.TrimStart("[(+-−. \r\n") is [>= '0' and <= '9', ..];

    /// <summary>The first column with one of these names, the first name first, or null.</summary>
    public Column? Find(params string[] names) => names.SelectMany(name => Columns.Where(column => column.Is(name))).FirstOrDefault();

    /// <summary>The column that a user means by a heading or by a number from 1, or null.</summary>
    public Column? Named(string heading)
    {
        var name = new Column(heading).Name;
        var exact = Columns.Where(column => column.Heading == heading.Trim()).ToList();
        var alike = Columns.Where(column => column.Name == name).ToList();
        return (
            exact.Count > 0 ? exact
            : alike.Count > 0 ? alike
            : [.. Columns.Where(column => column.Is(name))]
        ) switch
        {
            [var only] => only,
            [] => int.TryParse(heading, CultureInfo.InvariantCulture, out var number) ? Columns.ElementAtOrDefault(number - 1) : null,
            var several => throw Several(heading, several),
        };
    }

    /// <summary>The column that an option names, or an error that lists the columns.</summary>
    public Column Demand(string heading, string option) =>
        Named(heading) ?? throw new InputException($"{File.Path} is {this}. It has no column '{heading}': correct {option}.");

    /// <summary>The error for a name that several columns have.</summary>
    public InputException Several(string name, IEnumerable<Column> columns) =>
        new(
            $"{File.Path} has several columns that mean '{name}': numbers {string.Join(", ", columns.Take(MostListed).Select(column => column.Index + 1))}. "
                + "Rename or remove all but one, or give its number in place of its name."
        );

    /// <summary>A column's cells in the first rows, without the empty ones.</summary>
    public IEnumerable<string> Cells(Column column) =>
        Below
            .Select(row =>
                row.ElementAtOrDefault(column.Index + (column.Index > Spilling?.Index ? Math.Max(0, row.Length - Columns.Count) : 0)) ?? ""
            )
            .Where(cell => cell != "");

    /// <summary>Takes the column of this name for numbers, in its heading's unit. Null if there is none.</summary>
    public Column? Numbers(string name, Quantity quantity) => Named(name) is { } column ? Measure(column, quantity) : null;

    /// <summary>Takes a column for numbers, in its heading's unit unless <paramref name="scale"/> is given.</summary>
    public Column Measure(Column column, Quantity quantity, double? scale = null)
    {
        measured.Add(column);
        return column with
        {
            Quantity = quantity,
            Scale =
                scale is not null || column.Unit == ""
                    ? scale
                    : Units.Scale(column.Unit, quantity)
                        ?? throw new InputException(
                            $"{File.Path}:{LinesBefore}: {column.Name} is in '{column.Unit}', which cannot be converted. "
                                + $"Give the column in one of these, and say so in its heading: {Units.Choices(quantity)}."
                        ),
        };
    }

    /// <summary>Gives the first columns of a table with no header the headings that its kind implies.</summary>
    public void Name(params IReadOnlyList<string> headings) =>
        Columns = [.. headings.Select((heading, index) => new Column(heading, index)), .. Columns.Skip(headings.Count)];

    /// <summary>Starts a pass over the rows.</summary>
    /// <param name="isLog">A log has damaged lines among its rows, so no cell is an error: what is no number is NaN.</param>
    public Table Open(bool isLog = false) => new(this, File.Open(Separator, isLog && !HasHeader ? 0 : LinesBefore, isLog), isLog);

    /// <summary>Starts a pass over the first rows, as over a log's.</summary>
    public Table Sample() => new(this, new ListedRows(below), isLog: true);

    /// <summary>What the table is, in words that follow "is".</summary>
    public override string ToString()
    {
        static string Short(string cell) =>
            string.Concat(cell.Take(30).Select(letter => char.IsControl(letter) ? ' ' : letter)) + (cell.Length > 30 ? "..." : "");
        var cells = HasHeader ? [.. Columns.Select(column => column.Heading)] : below[0].Cells!;
        var listed =
            string.Join(", ", cells.Take(MostListed).Select(Short))
            + (cells.Length > MostListed ? $" and {cells.Length - MostListed} more" : "");
        return HasHeader
            ? $"a table with the columns {listed}"
            : $"a table of {Words.Count(Columns.Count, "column")} with no header, which starts {listed}";
    }

    /// <summary>The layout with this row for its header, if it can be one.</summary>
    internal static TableLayout? Headed(TableFile file, char separator, List<Row> rows, int index)
    {
        if (index >= rows.Count || HeadingsIn(rows[index].Cells!, separator) is not { } headings)
            return null;
        var data = rows.Skip(index + 1).Select(row => row.Cells!).Where(cells => !IsComment(cells)).Take(MostListed).ToList();

        // A title's words are apart too, and a comment may have commas over cells that have none.
        var fits =
            separator == ' '
                ? data.Count == 0
                    || data.Exists(cells =>
                        cells.Length == headings.Length || (cells.Length > headings.Length && headings.Length <= MostListed)
                    )
                : data.Count == 0 || headings.Length == 1 || data.Exists(cells => cells.Length > 1 || !cells[0].Contains(' '));
        return fits ? new(file, separator, rows, index + 1, headings) : null;
    }

    /// <summary>The layout of the commonest kind of row that has numbers, under the nearest row that can head it.</summary>
    internal static TableLayout? ByShape(TableFile file, char separator, List<Row> rows)
    {
        static bool IsData(string[] cells) => !IsComment(cells) && !AreNumbered(cells) && Array.Exists(cells, cell => IsValue(cell));
        var widths = rows.Where(row => IsData(row.Cells!)).CountBy(row => row.Cells!.Length).ToList();
        if (widths.Count == 0)
            return null;
        var width = widths.MaxBy(count => (count.Value * Math.Min(count.Key, 64), count.Key)).Key;
        var first = rows.FindIndex(row => row.Cells!.Length == width && IsData(row.Cells));
        for (var index = first - 1; index >= 0; index--)
        {
            if (
                HeadingsIn(rows[index].Cells!, separator) is { } headings
                && (headings.Length == width || (headings.Length > width && separator != ' ' && width > 1))
            )
                return new(file, separator, rows, index + 1, headings);
        }

        return new(file, separator, rows, first, null);
    }

    private static string[]? HeadingsIn(string[] cells, char separator)
    {
        cells = separator == ' ' && cells is ["#" or "%" or "//", _, ..] ? cells[1..] : cells;
        cells = separator == ' ' && cells.Length > 1 ? UnitApart().Replace(string.Join('\n', cells), " ").Split('\n') : cells;

        // Under a wrong separator, a whole line is one cell.
        if (cells is [var only] ? only.AsSpan().ContainsAny(Separators) : Array.Exists(cells, cell => cell.Length > LongestHeading))
            return null;
        return !AreUnits(cells) && (AreNumbered(cells) || 3 * cells.Count(cell => IsValue(cell)) < cells.Count(cell => cell != ""))
            ? cells
            : null;
    }

    private static bool IsComment(string[] cells) => cells[0].StartsWith('#');

    // pandas heads columns that have no names with 0, 1, 2 and so on.
    private static bool AreNumbered(string[] cells)
    {
        var numbers = cells
            .Select(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : (double?)null)
            .OfType<double>()
            .Order()
            .ToList();
        return numbers.Count >= FewestNumbered
            && numbers.Count == cells.Count(cell => IsValue(cell))
            && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second - pair.First == 1 || pair is (-1, 1));
    }

    private static string UnitIn(string cell) => cell.Trim('(', ')', '[', ']', '-').ToLowerInvariant();

    // Vicon gives each column's unit in a row of its own.
    private static bool AreUnits(string[] cells) =>
        !Array.Exists(cells, cell => IsValue(cell) || UnitIn(cell) is "x" or "y")
        && cells.Count(cell => Units.IsSuffix(UnitIn(cell)) || cell == "-") >= 2
        && 2 * cells.Count(cell => Units.IsSuffix(UnitIn(cell)) || UnitIn(cell) is "" or "rad" or "deg") > cells.Length;

    // Where spaces separate, the unit of "x (m)" is a cell of its own.
    [GeneratedRegex(@"\n(?=[(\[])")]
    private static partial Regex UnitApart();
}
