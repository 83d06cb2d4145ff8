using OxyPlot;
using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>Heat maps that change with time, and lines over an axis.</summary>
internal static class HeatMaps
{
    private const double Width = 440,
        Height = 330,
        WideWidth = 1000;

    public static IEnumerable<Figure> Draw(Recorded wire, Span time, bool isNarrow, List<Blank> blanks)
    {
        if (wire.Snapshots<HeatMapView>() is [var first, ..] maps && first.View.Values.Length > 0)
        {
            var plot = new Plot(
                Width,
                Height,
                (Plot.Title(first.View.X), Span.OfCells(first.View.X)),
                (Plot.Title(first.View.Y), Span.OfCells(first.View.Y)),
                hasColourBar: true
            );
            var pictures = Lay(plot, maps, ColourMap.Bright);
            yield return Figure.Of(Title(wire, "", first.View.Quantity), plot) with
            {
                Pictures = pictures,
                Caption = "At the slider's time. Yellow is strongest.",
            };
        }

        var snapshots = wire.Snapshots<LinesView>();
        if (snapshots is [var only])
            yield return Lines(Title(wire, "", only.View.Quantity), only.View);
        if (snapshots.Count < 2 || snapshots[0].View.X.Values.Count == 0)
            yield break;
        foreach (var (index, line) in snapshots[0].View.Lines.Index())
        {
            var (title, waterfall) = (Title(wire, line.Name, snapshots[0].View.Quantity), new Waterfall(snapshots, index));
            if (waterfall.WhyEmpty is { } why)
                blanks.Add(new(title, why));
            else
                yield return waterfall.Draw(title, time, isNarrow ? 0.75 * Width : WideWidth);
        }
    }

    /// <summary>Puts the first map in the plot, and gives them all on one scale of colours.</summary>
    public static Timeline<string> Lay(Plot plot, IReadOnlyList<Snapshot<HeatMapView>> maps, OxyPalette palette)
    {
        var colours = ColourMap.Over(maps.Select(map => map.View.Values), palette);
        if (palette == ColourMap.Pale)
        {
            // Under tracks only the peaks matter, so the lower three quarters stay blank.
            var levels = maps[maps.Count / 2].View.Values.ToArray();
            Array.Sort(levels);
            colours = new(Span.Of([levels[3 * levels.Length / 4], colours.Levels.Max]), palette);
        }

        byte[] Png(HeatMapView map) => colours.Png(map.Values.Span, map.X.Values.Count, map.Y.Values.Count);
        var first = maps[0].View;
        plot.Picture(Png(first), Span.OfCells(first.X), Span.OfCells(first.Y), first.Quantity, colours.Levels, palette);
        return Timelines.Of(maps, map => ColourMap.Address(Png(map)));
    }

    private static string Title(Recorded wire, string line, string quantity) =>
        string.Join(", ", new[] { line, wire.HasSiblings ? quantity.Split(" (")[0] : "" }.Where(part => part.Length > 0)) is [_, ..] parts
            ? $"{wire.Name}: {parts}"
            : wire.Name;

    private static Figure Lines(string title, LinesView view)
    {
        var values = Span.Of(view.Lines.SelectMany(line => line.Values.ToArray().Select(value => (double)value)));
        var plot = new Plot(
            Width,
            Height,
            (Plot.Title(view.X), Span.Of(view.X.Values)),
            (view.Quantity, values.Widened(0.05 * values.Length))
        );
        foreach (var (index, line) in view.Lines.Index())
            plot.Line(line.Name, view.X.Values.Zip(line.Values.ToArray(), (x, y) => new DataPoint(x, y)), Plot.Colour(index));
        return Figure.Of(title, plot) with { Caption = "The wire's only message." };
    }
}
