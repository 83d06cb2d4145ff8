using System.Globalization;
using System.Text;
using OxyPlot;
using OxyPlot.Series;
using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>
/// Small points that share one style. OxyPlot would repeat the style for each, in four times the bytes, so it draws only a label
/// that keeps their place among the layers.
/// </summary>
internal sealed class Dots(Plot plot, IReadOnlyList<Mark> marks, OxyColor colour) : LineSeries
{
    private const int MostInColumn = 600;

    private readonly string label = Guid.NewGuid().ToString("N");

    public override void Render(IRenderContext rc) => rc.DrawText(default, label, colour);

    /// <summary>The drawing with the points in place of their label.</summary>
    public string PutIn(string svg, bool isNarrow)
    {
        const string EndTag = "</text>";
        var at = svg.IndexOf(label, StringComparison.Ordinal);
        var text = new StringBuilder().Append(svg, 0, svg.LastIndexOf("<text", at, StringComparison.Ordinal));
        text.Append(CultureInfo.InvariantCulture, $"""<g fill="{Plot.Hex(colour)}" fill-opacity="{colour.A / 255.0:F2}">""");
        foreach (var mark in isNarrow ? Thumbnail.Spread(marks, MostInColumn) : marks)
        {
            var (x, y) = plot.Pixel(mark.X, mark.Y);
            text.Append(CultureInfo.InvariantCulture, $"""<circle cx="{x}" cy="{y}" r="1.5"/>""");
        }

        return text.Append("</g>").Append(svg.AsSpan(svg.IndexOf(EndTag, at, StringComparison.Ordinal) + EndTag.Length)).ToString();
    }
}
