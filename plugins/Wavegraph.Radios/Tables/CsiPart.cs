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
        var list = new NumberList();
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
            else if (part.IsNamed && RunsOn(layout, part.Columns[0]))
                yield return part with
                {
                    Spills = true,
                };
        }
    }

    /// <summary>The runs of columns whose headings differ by a number, such as amp_0, amp_1 and so on.</summary>
    public static IEnumerable<CsiPart> Families(TableLayout layout) =>
        from column in layout.Columns
        let match = Numbered().Match(column.Heading.EndsWith(".0", StringComparison.Ordinal) ? column.Heading[..^2] : column.Heading)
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

    /// <summary>The numbers of a table with no header, after a time, a count or an RSSI, if they are as many as some radio gives.</summary>
    public static CsiPart? Unnamed(TableLayout layout)
    {
        var width = layout.Below.CountBy(row => row.Length).MaxBy(count => count.Value).Key;
        var run = layout
            .Columns.Take(width)
            .Reverse()
            .SkipWhile(column => !HasNumbers(layout, column))
            .TakeWhile(column => HasNumbers(layout, column))
            .Reverse()
            .ToList();
        while (
            run is [var first, ..]
            && PacketColumns.HeadingFor(layout, first) is var kind
            && (kind is "time" or "count" || (kind == "rssi" && !IsUsual(run.Count)))
        )
            run.RemoveAt(0);
        return IsUsual(run.Count) ? new("", [.. run]) : null;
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

    // Beside the list there may be its length, under a name such as data_len. A row of headings under the header shows a title.
    private static bool RunsOn(TableLayout layout, Column column) =>
        layout.Columns.Count > 1
        && !column.Says("len", "length", "size", "type")
        && layout.Below.FirstOrDefault() is { } first
        && Array.Exists(first, cell => TableLayout.IsValue(cell))
        && layout.Below.Any(row => row.Length >= layout.Columns.Count + FewestListed)
        && HasNumbers(layout, column);

    private static bool HasNumbers(TableLayout layout, Column column)
    {
        var (cells, list) = (layout.Cells(column).Take(20).ToList(), new NumberList());
        bool IsNumber(string cell)
        {
            list.Clear();
            return list.Add(cell.Replace(',', '.')) && list.Count == 1;
        }

        return 2 * cells.Count(IsNumber) > cells.Count;
    }

    private static bool IsUsual(int values) =>
        BinLayout.IsUsual(values) && values > 26 || (values % 2 == 0 && BinLayout.IsUsual(values / 2));

    [GeneratedRegex(@"csi|data|\braw|\biq|buf|payload|values|sub_?c|\bsc|\bsub", RegexOptions.IgnoreCase)]
    private static partial Regex CsiName();

    [GeneratedRegex(@"^(?<before>.*?)(?<number>((?<![A-Za-z0-9])-)?(?<![0-9])[0-9]{1,5})(?<after>\D*)$")]
    private static partial Regex Numbered();
}
