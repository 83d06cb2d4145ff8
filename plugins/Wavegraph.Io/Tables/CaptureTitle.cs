using System.Globalization;
using System.Text.RegularExpressions;
using Wavegraph.Formats;

namespace Wavegraph.Io.Tables;

/// <summary>What the rows over a header say, as Motive, Vicon and Qualisys write them: the unit, the rate, and whose each column is.</summary>
internal sealed partial class CaptureTitle(TableLayout layout)
{
    private const int QualisysBodyColumns = 17;

    private readonly string text = string.Join('\n', layout.Above.Select(row => string.Join(' ', row.Take(40))));

    public bool IsMotive => Row("Format Version") is not null || layout.Above.Any(row => row.Contains("Rigid Body"));

    public bool IsQualisys => Row("NO_OF_FRAMES") is not null;

    /// <summary>The metres in the unit of length, or null.</summary>
    public double? Metres =>
        StatedUnit().Matches(text).Select(match => Units.Scale(match.Groups[1].Value, Quantity.Length)).FirstOrDefault(scale => scale > 0)
        ?? (IsQualisys ? 1e-3 : null);

    /// <summary>Frames a second, or null.</summary>
    public double? Rate =>
        new[] { Vicon?.ElementAtOrDefault(1)?[0], StatedRate().Matches(text).LastOrDefault()?.Groups["rate"].Value }
            .Select(stated => double.TryParse(stated?.Replace(',', '.'), CultureInfo.InvariantCulture, out var rate) ? rate : (double?)null)
            .FirstOrDefault(rate => rate is > 1e-6 and < 1e6);

    /// <summary>The number of the frame at time 0.</summary>
    public int FirstFrame => IsQualisys || Vicon is not null ? 1 : 0;

    /// <summary>Whether the positions are markers on bodies, and not the bodies' own.</summary>
    public bool HasMarkers { get; private set; }

    // A section of Vicon's starts with its name and its rate.
    private List<string[]>? Vicon =>
        layout.Above.SkipWhile(row => row is not ["Trajectories" or "Objects"]).ToList() is [_, _, ..] rows ? rows : null;

    /// <summary>Names the columns of a table that has no header, where its title or its numbers tell them, and says whether they do.</summary>
    public bool NameColumns()
    {
        var width = layout.Columns.Count;
        if ((Row("MARKER_NAMES") ?? Row("BODY_NAMES"))?[1..] is [_, ..] names)
        {
            var each = Row("MARKER_NAMES") is null ? QualisysBodyColumns : 3;
            var leading = Math.Clamp(width - each * names.Length + (each > 3 ? 1 : 0), 0, 2);
            string[] axes = ["X", "Y", "Z", .. Enumerable.Repeat("", each - 3)],
                times = ["Frame", "Time"];
            layout.Name([.. times[..leading], .. names.SelectMany(name => axes.Select(axis => axis == "" ? "" : $"{name} {axis}"))]);
            return true;
        }

        // TUM's and EuRoC's rows are a time, a position and a unit quaternion.
        static double Square(string cell) =>
            double.TryParse(cell, CultureInfo.InvariantCulture, out var value) ? value * value : double.NaN;
        var arePoses =
            layout.Below.Any() && layout.Below.Take(20).All(row => row.Length >= 8 && Math.Abs(row[4..8].Sum(Square) - 1) < 0.01);
        if (arePoses)
            layout.Name("t", "x", "y", "z");
        return arePoses;
    }

    /// <summary>The positions, under the names that the rows above give them.</summary>
    public List<Marker> Markers()
    {
        var markers = Marker.In(layout, areAllPositions: IsQualisys);
        HasMarkers = Row("MARKER_NAMES") is not null || Vicon is [["Trajectories"], ..];
        if (IsQualisys)
            return markers.ConvertAll(marker => marker with { Name = marker.X.Heading[..^1].Trim() });
        if (
            layout.Above is not [.., var over]
            || !(IsMotive || Vicon is not null || markers.CountBy(marker => marker.Name).Any(uses => uses.Value > 1))
        )
            return markers;

        // A name stands over the first of its columns, or over each.
        static string Over(string[]? row, Marker marker) => row?.Take(marker.X.Index + 1).LastOrDefault(cell => cell != "") ?? "";
        if (!over.Contains("Position", StringComparer.OrdinalIgnoreCase))
            return markers.ConvertAll(marker => marker with { Name = Over(over, marker) });
        var rows = layout.Above.SkipWhile(row => !Array.Exists(row, MotiveKind().IsMatch)).ToList();
        markers = markers.FindAll(marker => Over(over, marker).Equals("Position", StringComparison.OrdinalIgnoreCase));
        var bodies = markers.FindAll(marker =>
            Over(rows.FirstOrDefault(), marker).Equals("Rigid Body", StringComparison.OrdinalIgnoreCase)
        );
        HasMarkers = bodies.Count == 0;
        return (HasMarkers ? markers : bodies).ConvertAll(marker => marker with { Name = Over(rows.ElementAtOrDefault(1), marker) });
    }

    private string[]? Row(string key) =>
        layout.Above.FirstOrDefault(row => row[0].Replace('\u00A0', ' ').Equals(key, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(@"\bunits?\W+(\w+)", RegexOptions.IgnoreCase)]
    private static partial Regex StatedUnit();

    // Motive's last rate is that of its export.
    [GeneratedRegex(@"\b(rate|frequency|fps)[ :=]+(?<rate>\d+([.,]\d+)?)|\b(?<rate>\d+([.,]\d+)?) ?(Hz|fps)\b", RegexOptions.IgnoreCase)]
    private static partial Regex StatedRate();

    [GeneratedRegex("^(Rigid Body|Marker|Bone)$", RegexOptions.IgnoreCase)]
    private static partial Regex MotiveKind();
}
