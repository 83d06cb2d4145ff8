using OxyPlot;
using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>Draws where a track claims that its target is, with a chance of 95%, at a few of its instants.</summary>
internal static class Ellipses
{
    private const int Instants = 12,
        Corners = 24;

    // The root of the 95th percentile of chi-squared with two degrees of freedom.
    private const double Reach = 2.448;

    public static void Draw(Plot plot, IReadOnlyList<Snapshot<FloorPlanView>> snapshots)
    {
        var points = new List<DataPoint>();
        var known = snapshots.Where(snapshot => snapshot.View.Marks.Any(mark => mark.Spread is not null)).ToList();
        for (var i = known.Count / Instants / 2; i < known.Count; i += known.Count / Instants + 1)
        {
            foreach (var mark in known[i].View.Marks)
                Add(mark, points);
        }

        if (points.Count > 0)
            plot.Line("95% ellipse", points, OxyColor.FromAColor(150, Plot.Muted), 0.8);
    }

    private static void Add(Mark mark, List<DataPoint> points)
    {
        if (mark.Spread is not ( > 0 and var xx, var xy, var yy) || !FloorPlan.CanShow(mark) || !Span.CanShow(xx + yy))
            return;
        var (across, shear) = (Math.Sqrt(xx), xy / Math.Sqrt(xx));
        var up = Math.Sqrt(Math.Max(yy - shear * shear, 0));
        for (var corner = 0; corner <= Corners; corner++)
        {
            var (sin, cos) = Math.SinCos(Math.Tau * corner / Corners);
            points.Add(new(mark.X + Reach * across * cos, mark.Y + Reach * (shear * cos + up * sin)));
        }

        points.Add(DataPoint.Undefined);
    }
}
