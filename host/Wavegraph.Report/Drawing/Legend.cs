using System.Text;
using OxyPlot;

namespace Wavegraph.Report.Drawing;

/// <summary>A row of keys under a plot. OxyPlot's own legend would move the plot's area, which has to stay to scale.</summary>
internal sealed class Legend
{
    private const int MostKeys = 16,
        MostLetters = 72;
    private const double RowHeight = 20,
        LetterWidth = 6.3,
        SymbolWidth = 26,
        Gap = 14;

    private readonly List<(string Name, string Symbol)> keys = [];

    public void AddLine(string name, OxyColor colour, double thickness, bool isDashed) =>
        keys.Add(
            (
                name,
                $"""<path d="M0 0h20" stroke="{Plot.Hex(colour)}" stroke-opacity="{colour.A / 255.0:0.##}" stroke-width="{thickness}" stroke-dasharray="{(isDashed ? "5 3" : "none")}"/>"""
            )
        );

    public void AddMarker(string name, OxyColor colour, MarkerType marker)
    {
        var outline = marker switch
        {
            MarkerType.Triangle => "M10 -6l6 10h-12z",
            MarkerType.Square => "M6 -4h8v8h-8z",
            MarkerType.Diamond => "M10 -6l6 6l-6 6l-6 -6z",
            _ => "M7 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0",
        };
        keys.Add((name, $"""<path d="{outline}" fill="{Plot.Hex(colour)}"/>"""));
    }

    public (string Svg, double Height) Draw(double left, double top, double width)
    {
        var (svg, x, rows) = (new StringBuilder(), 0.0, Math.Min(keys.Count, 1));
        var letters = Math.Clamp((int)((width - SymbolWidth) / LetterWidth), 8, MostLetters);
        foreach (var (name, symbol) in keys.Take(MostKeys))
        {
            var length = SymbolWidth + LetterWidth * Math.Min(name.Length, letters);
            if (x > 0 && x + length > width)
                (x, rows) = (0, rows + 1);
            svg.Append($"""<g transform="translate({left + x:0.#} {top + RowHeight * (rows - 0.5):0.#})">{symbol}""")
                .Append(Svg.Text(SymbolWidth, 4, name, letters, $"fill=\"{Plot.Hex(Plot.Ink)}\""))
                .Append("</g>");
            x += length + Gap;
        }

        return (svg.ToString(), RowHeight * rows);
    }
}
