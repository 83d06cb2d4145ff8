using OxyPlot;
using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>Heat maps that change with time, and lines stacked over time into spectrograms.</summary>
internal static class HeatMaps
{
    private const double Width = 440,
        Height = 330,
        WideWidth = 1000,
        WideHeight = 170;

    public static IEnumerable<Figure> Draw(Recorded wire, Span time, bool isNarrow)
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
            yield return new(wire.Name, plot.ToSvg()) { Pictures = pictures, Caption = "At the slider's time." };
        }

        var snapshots = wire.Snapshots<LinesView>();
        if (snapshots is [var only])
            yield return Lines(wire.Name, only.View);
        if (snapshots.Count < 2 || snapshots[0].View.X.Values.Count == 0)
            yield break;
        foreach (var (index, line) in snapshots[0].View.Lines.Index())
            yield return Waterfall(line.Name.Length > 0 ? $"{wire.Name}: {line.Name}" : wire.Name, snapshots, index, time, isNarrow);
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

    private static Axis InRoundUnits(Axis axis) =>
        axis.Unit == "Hz" && Span.Of(axis.Values).Length >= 1e5
            ? axis with
            {
                Unit = "MHz",
                Values = [.. axis.Values.Select(hertz => hertz / 1e6)],
            }
            : axis;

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
        return new(title, plot.ToSvg());
    }

    private static Figure Waterfall(string title, IReadOnlyList<Snapshot<LinesView>> snapshots, int line, Span time, bool isNarrow)
    {
        var (axis, interval) = (InRoundUnits(snapshots[0].View.X), Timelines.Interval(snapshots));
        var covered = Span.Of([snapshots[0].Time, snapshots[^1].Time]).Widened(interval / 2);
        var (columns, rows) = ((int)Math.Clamp(Math.Round(covered.Length / interval), 1, 1.25 * snapshots.Count), axis.Values.Count);
        var pixels = new float[columns * rows];
        for (int column = 0, nearest = 0; column < columns; column++)
        {
            var at = covered.Min + (column + 0.5) * covered.Length / columns;
            while (nearest + 1 < snapshots.Count && Math.Abs(snapshots[nearest + 1].Time - at) <= Math.Abs(snapshots[nearest].Time - at))
                nearest++;
            var lines = snapshots[nearest].View.Lines;
            var isThere = line < lines.Count && Math.Abs(snapshots[nearest].Time - at) <= Math.Max(2 * interval, covered.Length / columns);
            var values = isThere ? lines[line].Values.Span : [];
            for (var row = 0; row < rows; row++)
                pixels[row * columns + column] = row < values.Length ? values[row] : float.NaN;
        }

        var colours = ColourMap.Over([pixels], ColourMap.Bright);
        var plot = new Plot(
            isNarrow ? 0.75 * Width : WideWidth,
            WideHeight,
            ("time (s)", time),
            (Plot.Title(axis), Span.OfCells(axis)),
            hasColourBar: true
        );
        plot.Picture(
            colours.Png(pixels, columns, rows),
            covered,
            Span.OfCells(axis),
            snapshots[0].View.Quantity,
            colours.Levels,
            colours.Palette
        );
        return new(title, plot.ToSvg()) { IsWide = true, Cursor = plot.AsTimeAxis };
    }
}
