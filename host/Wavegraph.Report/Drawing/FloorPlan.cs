using OxyPlot;
using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>Every wire's floor plan in one drawing, to scale.</summary>
internal static class FloorPlan
{
    private const double Side = 490,
        WideWidth = 1000,
        NarrowestShare = 0.4;
    private const int MostLoosePoints = 2500,
        MostTrails = 400,
        MostNamedTrails = 6;

    private static readonly OxyColor Reference = OxyColor.Parse("#C5CED6"),
        Accent = OxyColor.Parse("#C81E1E");
    private static readonly MarkerType[] Markers = [MarkerType.Triangle, MarkerType.Square, MarkerType.Diamond];

    public static Figure? Draw(IReadOnlyList<Recorded> recorders, Span time, double size)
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
                path.IsBoundary ? Plot.Muted : Reference,
                path.IsBoundary ? 1 : 4,
                path.IsBoundary ? LineStyle.Dash : LineStyle.Solid
            );
        wires.ForEach(wire => DrawLoosePoints(plot, wire, MostLoosePoints / Math.Max(wires.Count - 2, 1)));
        var colours = 0;
        var moving = wires.Select(wire => DrawTrails(plot, wire, ref colours)).ToList();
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
        return new("Floor plan", plot.ToSvg())
        {
            Marks = moving,
            Pictures = pictures,
            IsWide = isWide,
        };
    }

    private static (Plot Plot, bool IsWide) Frame(List<Mark> marks, double size, bool hasColourBar)
    {
        var (x, y) = (Span.Of(marks.ConvertAll(mark => mark.X)), Span.Of(marks.ConvertAll(mark => mark.Y)));
        var longer = Math.Max(x.Length, y.Length);
        Span Roomy(Span span) => span.Widened(0.05 * longer + Math.Max(0, NarrowestShare * longer - span.Length) / 2);
        (x, y) = (Roomy(x), Roomy(y));
        var isWide = x.Length > 1.8 * y.Length;
        var scale = size * Math.Min((isWide ? WideWidth : Side) / x.Length, Side / y.Length);
        return (new(x.Length * scale, y.Length * scale, ("x (m)", x), ("y (m)", y), hasColourBar), isWide);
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

    private static bool CanShow(Mark mark) => Span.CanShow(mark.X) && Span.CanShow(mark.Y);

    private static void DrawLoosePoints(Plot plot, Wire wire, int most)
    {
        if (wire.Marks.FindAll(mark => mark.Id is null && CanShow(mark)) is { Count: > 0 } loose)
            plot.Dots(wire.Recorded.Name, Thumbnail.Spread(loose, most), OxyColor.FromAColor(70, Plot.Muted));
    }

    private static MovingMarks DrawTrails(Plot plot, Wire wire, ref int coloursUsed)
    {
        var isReference = wire.Recorded.IsReference;
        var trails = Trails(wire);
        var (colours, indexOf) = (new List<string>(), new Dictionary<int, int>());
        foreach (var (id, points) in trails)
        {
            var colour = isReference ? Reference : Plot.Colour(coloursUsed++);
            var name =
                !isReference && trails.Count is > 1 and <= MostNamedTrails ? $"{wire.Recorded.Name} {id}"
                : colours.Count == 0 ? wire.Recorded.Name
                : null;
            plot.Line(
                name,
                points,
                colour,
                isReference ? 4
                    : points.Count > 1500 ? 0.8
                    : 1.8
            );
            indexOf[id] = colours.Count;
            colours.Add(Plot.Hex(isReference ? Plot.Ink : colour));
        }

        IReadOnlyList<int> Pixels(FloorPlanView view)
        {
            var pixels = new List<int>(3 * view.Marks.Count);
            foreach (var mark in view.Marks)
            {
                if (CanShow(mark) && plot.Pixel(mark.X, mark.Y) is var (x, y))
                    pixels.AddRange((int)Math.Round(x), (int)Math.Round(y), mark.Id is { } id ? indexOf.GetValueOrDefault(id, -1) : -1);
            }

            return pixels;
        }

        return new(isReference, colours, Timelines.Of(wire.Snapshots, Pixels));
    }

    /// <summary>The longest trails by identity, each broken where its target was not seen.</summary>
    private static List<Trail> Trails(Wire wire)
    {
        var longestStep = Math.Max(3 * Timelines.Interval(wire.Snapshots), 0.5);
        var trails = new Dictionary<int, Trail>();
        foreach (var (time, view) in wire.Snapshots)
        {
            foreach (var mark in view.Marks)
            {
                if (mark.Id is not { } id || !CanShow(mark))
                    continue;
                if (!trails.TryGetValue(id, out var trail))
                    trails[id] = trail = new(id, []);
                else if (time - trail.LastSeen > longestStep)
                    trail.Points.Add(DataPoint.Undefined);
                trail.Points.Add(new(mark.X, mark.Y));
                trail.LastSeen = time;
            }
        }

        return [.. trails.Values.OrderByDescending(trail => trail.Points.Count).Take(MostTrails).OrderBy(trail => trail.Id)];
    }

    private sealed record Trail(int Id, List<DataPoint> Points)
    {
        public double LastSeen { get; set; }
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
