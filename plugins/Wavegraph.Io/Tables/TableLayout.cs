using System.Text;
using System.Text.RegularExpressions;

namespace Wavegraph.Io.Tables;

/// <summary>A column, and the factor that takes its values to seconds or metres.</summary>
internal sealed record Column(string Name, int Index, double Scale);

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

    private static readonly Dictionary<string, double> Scales = new()
    {
        ["cm"] = 1e-2,
        ["mm"] = 1e-3,
        ["ms"] = 1e-3,
        ["us"] = 1e-6,
        ["µs"] = 1e-6,
        ["ns"] = 1e-9,
    };

    /// <summary>The layout of the first line that names all these columns, which is then the last line read. Null if none does.</summary>
    public static TableLayout? Find(TextReader text, params string[] required)
    {
        for (var number = 1; number <= MostLinesAbove && ReadLine(text) is { } line; number++)
        {
            foreach (var separator in Separators)
            {
                var cells = line.TrimStart('#')
                    .Split(separator, separator == ' ' ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None);
                var layout = new TableLayout(number, separator, [.. cells.Select(ReadHeading)]);
                if (
                    Array.TrueForAll(required, name => layout.Columns.Any(column => column.Name == name))
                    && (separator != ' ' || cells.Length <= 8)
                )
                    return layout;
            }
        }

        return null;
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

    private static Column ReadHeading(string cell, int index)
    {
        var heading = Heading().Match(cell.Trim().Trim('"', '#', '\uFEFF', '\u200B').Trim().ToLowerInvariant());
        var name = string.Concat(heading.Groups["name"].Value.Where(char.IsLetterOrDigit));
        return new(
            Aliases.GetValueOrDefault(name, name),
            index,
            Scales.GetValueOrDefault(heading.Groups["unit"].Value.Split('/')[0].Trim(), 1)
        );
    }

    // "x", "X (mm)", "x [m]" or "x_mm".
    [GeneratedRegex(@"^(?<name>.*?)(\s*[(\[](?<unit>.*)[)\]]|_(?<unit>[cm]?m|[mun]?s))?$", RegexOptions.Singleline)]
    private static partial Regex Heading();
}
