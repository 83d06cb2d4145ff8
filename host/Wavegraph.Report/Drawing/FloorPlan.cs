using OxyPlot;
using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>Every wire's floor plan in one drawing, to scale.</summary>
internal static class FloorPlan
{
    private const double Side = 490,
        WideWidth = 1000,
        NarrowestShare = 0.4;
    private const int MostLoosePoints = 2500;

    private static readonly OxyColor Accent = OxyColor.Parse("#C81E1E");
    private static readonly MarkerType[] Markers = [MarkerType.Triangle, MarkerType.Square, MarkerType.Diamond];

    public static Figure? Draw(IReadOnlyList<Recorded> recorders, People people, Span time, double size)
    {
        var wires = recorders
            .Select(recorder => new Wire(
                recorder,
                [.. recorder.Snapshots<FloorPlanView>().Where(s => !recorder.IsReference || s.Time <= time.Max + 1)]
            ))
            .Where(wire => wire.Snapshots.Count > 0)
            .OrderBy(wire => !wire.Recorded.IsReference)
            .ToList();
        var still = recorders
            .SelectMany(recorder => recorder.Backdrop)
            .OfType<FloorPlanView>()
            .Concat(wires.Select(wire => wire.Snapshots[^1].View))
            .ToList();
        if (still.Count == 0)
            return null;

        // Wires far down a graph may have lost antennas on the way, so the fullest of each name stands.
        static List<Outline> Fullest(IEnumerable<Outline> all) =>
            [.. all.GroupBy(outline => outline.Name).Select(same => same.MaxBy(outline => outline.Points.Count)!)];
        var (landmarks, paths) = (Fullest(still.SelectMany(view => view.Landmarks)), Fullest(still.SelectMany(view => view.Paths)));
        var maps = wires.Select(wire => wire.Maps).FirstOrDefault(found => found.Count > 0);

        // Loose points may lie anywhere, so they set the bounds only where nothing else does.
        var bounding = landmarks.Concat(paths).SelectMany(outline => outline.Points).ToList();
        wires.ForEach(wire => bounding.AddRange(wire.Marks.FindAll(mark => mark.Id is not null)));
        if (paths.Count == 0)
            bounding.AddRange(Bulk([.. wires.SelectMany(wire => wire.Marks).Where(CanShow)]));
        if (maps is [{ View: var map }, ..])
            bounding.AddRange([new(map.X.Values[0], map.Y.Values[0]), new(map.X.Values[^1], map.Y.Values[^1])]);
        var (plot, isWide) = Frame(bounding, size, hasColourBar: maps is not null);

        var pictures = maps is null ? null : HeatMaps.Lay(plot, maps, ColourMap.Pale);
        paths.RemoveAll(path => path.Points.Count == 0);
        foreach (var path in paths)
            plot.Line(
                path.Name,
                Points(path.Points),
                path.IsBoundary ? Plot.Muted : Trails.Reference,
                path.IsBoundary ? 1 : 4,
                path.IsBoundary ? LineStyle.Dash : LineStyle.Solid
            );
        wires.ForEach(wire => DrawLoosePoints(plot, wire, MostLoosePoints / Math.Max(wires.Count - 2, 1)));
        if (wires.FindLast(wire => !wire.Recorded.IsReference && wire.Marks.Exists(mark => mark.Spread is not null)) is { } result)
            Ellipses.Draw(plot, result.Snapshots);
        var moving = DrawTrails(new(plot, people), wires, hasTruth: people.Ids.Count > 0);
        foreach (var (index, group) in landmarks.Index().Where(group => group.Item.Points.Count > 0))
            plot.Points(
                group.Name,
                Points([.. group.Points.Distinct()]),
                index == 0 ? Accent : Plot.Ink,
                Markers[index % Markers.Length],
                index == 0 ? 8
                    : group.Points.Count > 24 ? 2
                    : 4
            );
        return Figure.Of("Floor plan", plot) with
        {
            Caption =
                moving.Count == 0 ? "The site from above."
                : people.Ids.Count == 0 ? "From above. Lines are the whole run, and dots the slider's time."
                : "From above. Lines are the whole run. At the slider's time a dot is a track and a ring the truth.",
            Marks = moving,
            Pictures = pictures,
            IsWide = isWide,
        };
    }

    public static bool CanShow(Mark mark) => Span.CanShow(mark.X) && Span.CanShow(mark.Y);

    private static (Plot Plot, bool IsWide) Frame(List<Mark> marks, double size, bool hasColourBar)
    {
        var (x, y) = (Span.Of(marks.ConvertAll(mark => mark.X)), Span.Of(marks.ConvertAll(mark => mark.Y)));
        var longer = Math.Max(x.Length, y.Length);
        Span Roomy(Span span) => span.Widened(0.05 * longer + Math.Max(0, NarrowestShare * longer - span.Length) / 2);
        (x, y) = (Roomy(x), Roomy(y));
        var isWide = x.Length > 1.8 * y.Length;
        var scale = size * Math.Min((isWide ? WideWidth : Side) / x.Length, Side / y.Length);
        return (new(x.Length * scale, y.Length * scale, ("x (m)", x), ("y (m)", y), hasColourBar) { IsToScale = true }, isWide);
    }

    /// <summary>The corners of the box that holds all but the outermost strays.</summary>
    private static Mark[] Bulk(List<Mark> marks)
    {
        double[] x = [.. marks.Select(mark => mark.X).Order()],
            y = [.. marks.Select(mark => mark.Y).Order()];
        var strays = marks.Count / 25;
        return marks.Count == 0 ? [] : [new(x[strays], y[strays]), new(x[^(strays + 1)], y[^(strays + 1)])];
    }

    private static IEnumerable<DataPoint> Points(IReadOnlyList<Mark> marks) =>
        marks.Select(mark => CanShow(mark) ? new DataPoint(mark.X, mark.Y) : DataPoint.Undefined);

    private static void DrawLoosePoints(Plot plot, Wire wire, int most)
    {
        if (wire.Marks.FindAll(mark => mark.Id is null && CanShow(mark)) is { Count: > 0 } loose)
            plot.Dots(wire.Recorded.Name, Thumbnail.Spread(loose, most), OxyColor.FromAColor(70, Plot.Muted));
    }

    // The last wire of tracks is the graph's result, which is what the errors are of.
    private static List<MovingMarks> DrawTrails(Trails trails, List<Wire> wires, bool hasTruth)
    {
        var result = hasTruth ? wires.FindLastIndex(wire => wire.Marks.Exists(mark => mark.Id is not null)) : -1;
        return
        [
            .. wires.Select(
                (wire, index) =>
                    wire.Recorded.IsReference ? trails.DrawTruth(wire.Recorded.Name, wire.Snapshots)
                    : index == result ? trails.DrawFollowing(wire.Recorded.Name, wire.Snapshots)
                    : trails.DrawById(wire.Recorded.Name, wire.Snapshots)
            ),
        ];
    }

    private sealed record Wire(Recorded Recorded, IReadOnlyList<Snapshot<FloorPlanView>> Snapshots)
    {
        public List<Mark> Marks { get; } = [.. Snapshots.SelectMany(snapshot => snapshot.View.Marks)];

        public IReadOnlyList<Snapshot<HeatMapView>> Maps =>
            [
                .. Snapshots
                    .Where(snapshot => snapshot.View.Map is { Values.Length: > 0 })
                    .Select(snapshot => new Snapshot<HeatMapView>(snapshot.Time, snapshot.View.Map!)),
            ];
    }
}
