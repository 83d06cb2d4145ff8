using System.Text.RegularExpressions;
using Wavegraph.Formats;

namespace Wavegraph.Io.Tables;

/// <summary>The columns of one position, with what their headings call it.</summary>
internal sealed partial record Marker(string Name, Column X, Column Y, Column? Z)
{
    private static readonly string[] Positions = ["pos", "position", "translation", "loc", "location", "coord", "point"],
        Others =

        [
            "q",
            "r",
            "v",
            "a",
            "w",
            "rot",
            "rotation",
            "orientation",
            "quat",
            "quaternion",
            "angle",
            "angular",
            "linear",
            "vel",
            "velocity",
            "speed",
            "acc",
            "accel",
            "acceleration",
            "gyro",
            "mag",
            "cov",
            "var",
            "std",
            "sigma",
            "error",
            "err",
            "min",
            "max",
        ];

    /// <summary>Every x with its y and z. Quaternions, speeds and the like are left out.</summary>
    /// <param name="layout">The table.</param>
    /// <param name="areAllPositions">Whether the table's kind says that, whatever the names.</param>
    public static List<Marker> In(TableLayout layout, bool areAllPositions)
    {
        var columns = layout.Columns;
        var axes = columns
            .Select(AxisOf)
            .OfType<Coordinate>()
            .Where(axis => !IsYear(columns, axis.Column.Index))
            .ToLookup(axis => axis.Letter);
        var byStem = axes['y'].Concat(axes['z']).ToLookup(axis => (axis.Letter, axis.Stem));
        Column? Partner(Coordinate x, char letter) =>
            byStem[(letter, x.Stem)]
                .Concat(byStem[(letter, "")].Where(other => other.Column.Index == x.Column.Index + letter - 'x'))
                .Select(other => other.Column)
                .MinBy(other =>
                    (
                        other.Index < x.Column.Index && axes['x'].Count() > 1,
                        IsUpper(other) != IsUpper(x.Column),
                        Math.Abs(other.Index - x.Column.Index)
                    )
                );
        List<Marker> all =
        [
            .. from x in axes['x'] let y = Partner(x, 'y') where y is not null select new Marker(x.Stem, x.Column, y, Partner(x, 'z')),
        ];
        if (areAllPositions)
            return all;
        var others = all.FindAll(marker => marker.Name != "" && !IsPosition(marker) && !marker.X.Says(Others));
        var plain = all.FindAll(marker => marker.Name == "");
        return plain.Count > 0 ? plain
            : all.FindAll(IsPosition) is [_, ..] positions ? positions
            : others;
    }

    private static bool IsPosition(Marker marker) =>
        marker.Name.Split(' ') is var words
        && (words[0] is "p" or "t" || (words.Any(Positions.Contains) && !words.Any(word => word.Length > 1 && Others.Contains(word))));

    private static bool IsUpper(Column column) => column.Heading.Any(char.IsUpper);

    private static bool IsYear(IReadOnlyList<Column> columns, int index) =>
        columns.Skip(index).Take(3).Select(column => column.Name).SequenceEqual(["y", "m", "d"]);

    private static Coordinate? AxisOf(Column column)
    {
        var words = column
            .Words.SelectMany(word =>
                Glued().Match(word) is { Success: true } parts ? [parts.Groups["stem"].Value, parts.Groups["axis"].Value] : new[] { word }
            )
            .ToList();
        return words.FindAll(word => word is "x" or "y" or "z") is [var letter]
            ? new(column, letter[0], string.Join(' ', words.Where(word => word != letter)))
            : null;
    }

    // "tx" or "xpos".
    [GeneratedRegex("^(?:(?<stem>t|p|pos|position|loc)(?<axis>[xyz])|(?<axis>[xyz])(?<stem>pos|position|loc|coord))$")]
    private static partial Regex Glued();

    private sealed record Coordinate(Column Column, char Letter, string Stem);
}
