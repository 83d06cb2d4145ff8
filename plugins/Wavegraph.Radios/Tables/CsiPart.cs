using System.Globalization;
using System.Text.RegularExpressions;
using Wavegraph.Formats;

namespace Wavegraph.Radios.Tables;

internal enum PartKind
{
    Raw,
    Real,
    Imaginary,
    Magnitude,
    Phase,
}

/// <summary>The cells of a row that hold one number for each subcarrier of a link, or two: a list in one cell, or a column for each.</summary>
internal sealed partial record CsiPart(string Name, Column[] Columns)
{
    public const int FewestListed = 16;

    private const int FewestNamed = 8,
        FewestUnnamed = 24;

    /// <summary>Whether a list with no brackets or quotes runs on into cells that the header does not have.</summary>
    public bool Spills { get; init; }

    /// <summary>The numbers in the columns' headings, if they have any.</summary>
    public int[]? Numbers { get; init; }

    public PartKind Kind =>
        new Column(Name) switch
        {
            var name when name.Says("phase", "phases", "angle", "pha", "ph") => PartKind.Phase,
            var name when name.Says("amp", "amps", "ampl", "amplitude", "amplitudes", "mag", "magnitude", "magnitudes", "abs") =>
                PartKind.Magnitude,
            var name when name.Says("re", "real", "i") => PartKind.Real,
            var name when name.Says("im", "imag", "imaginary", "q") => PartKind.Imaginary,
            _ => PartKind.Raw,
        };

    /// <summary>Whether its heading is one that people give to CSI.</summary>
    public bool IsNamed => Kind != PartKind.Raw || CsiName().IsMatch(Name);

    /// <summary>The columns whose cells are long lists.</summary>
    public static IEnumerable<CsiPart> Lists(TableLayout layout, bool byName)
    {
        var (list, widest) = (new NumberList(), layout.Below.Select(row => row.Length).DefaultIfEmpty().Max());
        int Length(string cell)
        {
            list.Clear();

            // Lists of short lists are a radar's points.
            return cell.Length >= FewestListed && list.Add(cell) && list.Width is <= 2 or >= FewestListed ? list.Count : 0;
        }

        foreach (var part in layout.Columns.Select(column => new CsiPart(column.Heading, [column])).Where(part => part.IsNamed || !byName))
        {
            var cells = layout.Cells(part.Columns[0]).Take(20).ToList();
            var lengths = cells.ConvertAll(Length);
            if (lengths.Exists(length => length >= FewestListed) && (part.IsNamed || 2 * lengths.Count(IsUsual) > cells.Count))
                yield return part;
            else if (
                part.IsNamed
                && part.Columns[0].Words.Count <= 2
                && !part.Columns[0].Says("len", "length", "size", "type")
                && widest >= layout.Columns.Count + FewestListed
                && layout.Columns.Count > 1
                && cells.Count > 0
                && 2 * cells.Count(cell => Whole().IsMatch(cell)) > cells.Count
            )
                yield return part with
                {
                    Spills = true,
                };
        }
    }

    /// <summary>The runs of columns whose headings differ by a number, such as amp_0, amp_1 and so on.</summary>
    public static IEnumerable<CsiPart> Families(TableLayout layout) =>
        from column in layout.Columns
        let match = Numbered().Match(column.Heading)
        where match.Success && !column.Says("x", "y", "z")
        group (
            Column: column,
            Number: int.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture)
        ) by $"{match.Groups["before"]} {match.Groups["after"]}" into family
        let members = family.OrderBy(member => member.Number).ToList()
        let part = new CsiPart(family.Key, [.. members.Select(member => member.Column)])
        {
            Numbers = [.. members.Select(member => member.Number)],
        }
        where part.Numbers!.Distinct().Count() == members.Count && members.Count >= (part.IsNamed ? FewestNamed : FewestUnnamed)
        select part;

    /// <summary>The numbers of a table with no header, after any that climb as a time does, if they are as many as some radio gives.</summary>
    public static CsiPart? Unnamed(TableLayout layout)
    {
        var (list, rows) = (new NumberList(), layout.Below.Take(30).ToList());
        var width = rows.CountBy(row => row.Length).MaxBy(count => count.Value).Key;
        rows = rows.FindAll(row => row.Length == width);
        double? ValueAt(string[] row, int index)
        {
            list.Clear();
            return list.Add(row[index].Replace(',', '.')) && list.Count == 1 ? list.Real[0] : null;
        }

        bool IsNumeric(int index) => 2 * rows.Count(row => ValueAt(row, index) is not null) > rows.Count;
        bool Climbs(int index) =>
            rows.Count > 2 && rows.Zip(rows.Skip(1)).All(pair => ValueAt(pair.First, index) < ValueAt(pair.Second, index));
        var run = Enumerable.Range(0, width).Reverse().SkipWhile(index => !IsNumeric(index)).TakeWhile(IsNumeric).Reverse().ToList();
        run = IsUsual(run.Count) && !Climbs(run[0]) ? run : [.. run.SkipWhile(Climbs)];
        return IsUsual(run.Count) ? new("", [.. run.Select(index => layout.Columns[index])]) : null;
    }

    /// <summary>What the user named: a column, or FIRST..LAST.</summary>
    public static CsiPart? Stated(TableLayout layout, string choice) =>
        choice.Split("..").Select(layout.Named).ToList() switch
        {
            [{ } only] when layout.Cells(only).Take(20).Any(cell => new NumberList() is var list && list.Add(cell) && list.Count > 1) =>
                new("", [only]),
            [{ } only] when layout.Below.Any(row => row.Length > layout.Columns.Count + FewestNamed) => new("", [only]) { Spills = true },
            [{ } first, { } last] when first.Index < last.Index => new("", [.. layout.Columns.Take(first.Index..(last.Index + 1))]),
            _ => null,
        };

    /// <summary>Adds the row's numbers to a list, and says whether the cells held nothing else.</summary>
    public bool Read(Table table, int spilled, NumberList list)
    {
        if (Columns is [var only])
        {
            for (var index = only.Index; index <= only.Index + (Spills ? spilled : 0); index++)
            {
                if (!list.Add(table[index]))
                    return false;
            }

            return true;
        }

        foreach (var column in Columns)
        {
            // A cell of its own may have a decimal comma, or be empty.
            var text = table.Text(column);
            var count = list.Count;
            if (text.Length == 0)
                list.Add(double.NaN);
            else if (!list.Add(text.Contains(',') ? text.ToString().Replace(',', '.') : text) || list.Count != count + 1)
                return false;
        }

        return true;
    }

    private static bool IsUsual(int values) =>
        BinLayout.IsUsual(values) && values > 26 || (values % 2 == 0 && BinLayout.IsUsual(values / 2));

    [GeneratedRegex(@"csi|data|\braw|\biq|buf|payload|values|sub_?c|\bsc|\bsub", RegexOptions.IgnoreCase)]
    private static partial Regex CsiName();

    [GeneratedRegex(@"^(?<before>.*?)(?<number>((?<![A-Za-z0-9])-)?(?<![0-9])[0-9]{1,5})(?<after>\D*)$")]
    private static partial Regex Numbered();

    [GeneratedRegex(@"^-?[0-9.]+$")]
    private static partial Regex Whole();
}
