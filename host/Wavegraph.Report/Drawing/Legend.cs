using System.Text;
using OxyPlot;

namespace Wavegraph.Report.Drawing;

/// <summary>A row of keys under a plot. OxyPlot's own legend would move the plot's area, which has to stay to scale.</summary>
internal sealed class Legend
{
    private const int MostKeys = 16,
        MostLines = 3,
        MostLetters = 72;
    private const double RowHeight = 20,
        LineHeight = 14,
        LetterWidth = 6.6,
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
        var (svg, x, y, height) = (new StringBuilder(), 0.0, 0.0, 0.0);
        var letters = Math.Clamp((int)((width - SymbolWidth) / LetterWidth), 8, MostLetters);
        foreach (var (name, symbol) in keys.Take(MostKeys))
        {
            var lines = Wrapped(name, letters);
            var length = SymbolWidth + LetterWidth * Math.Min(name.Length, letters);
            if (x > 0 && x + length > width)
                (x, y) = (0, height);
            svg.Append($"""<g transform="translate({left + x:0.#} {top + y + RowHeight / 2:0.#})">{symbol}""");
            foreach (var (index, line) in lines.Index())
                svg.Append(Svg.Text(SymbolWidth, 4 + index * LineHeight, line, letters, $"fill=\"{Plot.Hex(Plot.Ink)}\""));
            svg.Append("</g>");
            (x, height) = (x + length + Gap, Math.Max(height, y + RowHeight + (lines.Count - 1) * LineHeight));
        }

        return (svg.ToString(), height);
    }

    // Variants often differ only at the ends of their names, which must so not be cut.
    private static List<string> Wrapped(string name, int letters)
    {
        var lines = new List<string>();
        for (
            ;
            name.Length > letters && lines.Count < MostLines - 1 && name.LastIndexOf(' ', letters) is > 0 and var space;
            name = name[(space + 1)..]
        )
            lines.Add(name[..space]);
        return [.. lines, name];
    }
}
