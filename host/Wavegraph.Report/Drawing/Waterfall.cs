using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>One line of each snapshot, stacked over time into a picture such as a spectrogram.</summary>
internal sealed class Waterfall
{
    private const double Height = 170;

    // A silence shorter than this share of the time would only be a stripe too thin to read.
    private const double ShortestGap = 0.01;
    private const int ColumnsForBursts = 500;

    private readonly IReadOnlyList<Snapshot<LinesView>> all;
    private readonly List<Snapshot<Line>> heard;
    private readonly Span covered;
    private readonly double interval;

    public Waterfall(IReadOnlyList<Snapshot<LinesView>> snapshots, int line)
    {
        (all, interval) = (snapshots, Timelines.Interval(snapshots));
        covered = Span.Of([snapshots[0].Time, snapshots[^1].Time]).Widened(interval / 2);
        heard =
        [
            .. from snapshot in snapshots
            where line < snapshot.View.Lines.Count && snapshot.View.Lines[line].Values.Span.ContainsAnyExcept(float.NaN)
            select new Snapshot<Line>(snapshot.Time, snapshot.View.Lines[line]),
        ];
    }

    public string? WhyEmpty =>
        heard.Count > 0
            ? null
            : "None of its messages has a value here. Either the signal never changes, or it is lost for most of the time that each message "
                + "is made from, as when packets come in short bursts with silences between. 'wavegraph inspect' gives an input's rate and gaps.";

    public Figure Draw(string title, Span time, double width)
    {
        var (axis, quantity) = (InRoundUnits(all[0].View.X), all[0].View.Quantity);
        var columns = (int)Math.Clamp(Math.Round(covered.Length / interval), 1, Math.Max(1.25 * all.Count, ColumnsForBursts));
        var (rows, gaps) = (axis.Values.Count, Gaps());
        var pixels = new float[columns * rows];
        var (step, nearest, gap) = (covered.Length / columns, 0, 0);
        for (var column = 0; column < columns; column++)
        {
            var at = covered.Min + (column + 0.5) * step;
            while (nearest + 1 < heard.Count && Math.Abs(heard[nearest + 1].Time - at) <= Math.Abs(heard[nearest].Time - at))
                nearest++;
            while (gap < gaps.Count && gaps[gap].Max < at)
                gap++;
            var isInGap = gap < gaps.Count && gaps[gap].Min < at && Math.Abs(heard[nearest].Time - at) > step / 2;
            var values = isInGap ? [] : heard[nearest].View.Values.Span;
            for (var row = 0; row < rows; row++)
                pixels[row * columns + column] = row < values.Length ? values[row] : float.NaN;
        }

        var colours = ColourMap.OverMost(pixels, ColourMap.Bright);
        var plot = new Plot(width, Height, ("time (s)", time), (Plot.Title(axis), Span.OfCells(axis)), hasColourBar: true);
        plot.Picture(colours.Png(pixels, columns, rows), covered, Span.OfCells(axis), quantity, colours.Levels, colours.Palette);
        plot.MarkGaps();
        var silent = gaps.Sum(one => one.Length) / covered.Length;
        var missing =
            gaps.Count == 0
                ? ""
                : $" Grey is no data: {Words.Count(gaps.Count, "gap")} of up to {gaps.Max(one => one.Length):0.##} s, {100 * silent:0}% of the time.";
        return Figure.Of(title, plot) with
        {
            IsWide = true,
            Cursor = time,
            Caption = $"Each column is one instant, and yellow is the highest {quantity.Split(" (")[0]}.{missing}",
        };
    }

    private static Axis InRoundUnits(Axis axis) =>
        axis.Unit == "Hz" && Span.Of(axis.Values).Length >= 1e5
            ? axis with
            {
                Unit = "MHz",
                Values = [.. axis.Values.Select(hertz => hertz / 1e6)],
            }
            : axis;

    private List<Span> Gaps()
    {
        var (gaps, reached) = (new List<Span>(), covered.Min);
        var shortest = Math.Max(3 * interval, ShortestGap * covered.Length);
        foreach (var time in heard.Select(snapshot => snapshot.Time).Append(covered.Max + interval / 2))
        {
            if (time - interval / 2 - reached > shortest)
                gaps.Add(new(reached, time - interval / 2));
            reached = time + interval / 2;
        }

        return gaps;
    }
}
