using System.Text;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Wavegraph.Formats;

/// <summary>A column, with the unit that its heading names, if any.</summary>
public sealed record Column(string Name, int Index, string Unit)
{
    /// <summary>The factor that takes its values to seconds or metres.</summary>
    public double Scale { get; init; } = 1;
}

/// <summary>Where a table's header stands, what separates its cells, and what its columns are called.</summary>
internal sealed partial record TableLayout(int HeaderLine, char Separator, IReadOnlyList<Column> Columns)
{
    // Titles and notes above the header are looked through this far.
    private const int MostLinesAbove = 50;

    public const int LongestLine = 1 << 16;

    private static readonly char[] Separators = [',', ';', '\t', '|', ' '];

    private static readonly Dictionary<string, string> Aliases = new()
    {
        ["time"] = "t",
        ["timestamp"] = "t",
        ["track"] = "id",
        ["trackid"] = "id",
        ["target"] = "id",
        ["targetid"] = "id",
    };

    /// <summary>The layout of the first line that names all these columns, which is then the last line read. Null if none does.</summary>
    public static TableLayout? Find(TextReader text, params string[] required)
    {
        for (var number = 1; number <= MostLinesAbove && ReadLine(text) is { } line; number++)
        {
            foreach (var separator in Separators)
            {
                var cells = Cells(line.TrimStart('#', '\uFEFF', '\u200B'), separator);
                var layout = new TableLayout(number, separator, [.. cells.Select(ReadHeading)]);
                if (
                    Array.TrueForAll(required, name => layout.Columns.Any(column => column.Name == name))
                    && (separator != ' ' || cells.Count <= 12)
                )
                    return layout;
            }
        }

        return null;
    }

    /// <summary>Reads rows as this layout's header was read.</summary>
    public static SepReaderOptions Splitting(char separator) =>
        Sep.New(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All });

    /// <summary>What a heading means, whatever its case, spaces and unit.</summary>
    public static Column ReadHeading(string cell, int index)
    {
        var text = cell.Trim().Trim('"', '#', '\uFEFF', '\u200B').Trim().ToLowerInvariant();
        var (name, unit) =
            Bracketed().Match(text) is { Success: true } heading ? (heading.Groups["name"].Value, heading.Groups["unit"].Value.Trim())
            : text.LastIndexOf('_') is > 0 and var last
            && Units.IsSuffix(text[(last + 1)..])
            && !text.EndsWith("_min", StringComparison.Ordinal)
                ? (text[..last], text[(last + 1)..])
            : (text, "");
        name = string.Concat(name.Where(char.IsLetterOrDigit));
        return new(Aliases.GetValueOrDefault(name, name), index, unit);
    }

    private static List<string> Cells(string line, char separator)
    {
        using var reader = Splitting(separator).FromText(line);
        var cells = new List<string>();
        for (var (i, count) = (0, reader.MoveNext() ? reader.Current.ColCount : 0); i < count; i++)
            cells.Add(reader.Current[i].ToString());
        return separator == ' ' ? cells.FindAll(cell => cell.Length > 0) : cells;
    }

    /// <summary>The next line, or null at the end and for one that is too long to be a title or a header.</summary>
    private static string? ReadLine(TextReader text)
    {
        var line = new StringBuilder();
        int letter;
        while ((letter = text.Read()) is not (-1 or '\n' or '\r') && line.Length <= LongestLine)
            line.Append((char)letter);
        if (letter == '\r' && text.Peek() == '\n')
            text.Read();
        return line.Length > LongestLine || (letter == -1 && line.Length == 0) ? null : line.ToString();
    }

    // "X (mm)" or "x [m]".
    [GeneratedRegex(@"^(?<name>.*?)[(\[](?<unit>.*)[)\]]$", RegexOptions.Singleline)]
    private static partial Regex Bracketed();
}
