using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>Draws recorded wires by the form of their views. It knows no port type.</summary>
internal static class Renderer
{
    public static Drawings Draw(IReadOnlyList<Recorded> wires, bool isNarrow = false)
    {
        // Truth may go on long after the signal has ended.
        IEnumerable<double> Times(IEnumerable<Recorded> of) =>
            of.SelectMany(wire => wire.Snapshots<View>()).Select(snapshot => snapshot.Time);
        var times = Times(wires.Where(wire => !wire.IsReference && wire.Snapshots<View>().Count > 1)).ToList();
        var span = Span.Of(times.Count > 0 ? times : Times(wires));

        // The floor plan takes about as long as all the others.
        var people = new People(wires);
        var drawingPlan = Task.Run(() => FloorPlan.Draw(wires, people, span, isNarrow ? 0.5 : 1));
        var (figures, blanks) = (new List<Figure>(), new List<Blank>());
        figures.AddRange(wires.SelectMany(wire => ValuePlots.Draw(wire, people, span, blanks)));
        figures.AddRange(wires.SelectMany(wire => HeatMaps.Draw(wire, span, isNarrow, blanks)));
        foreach (var wire in wires)
        {
            if (wire.Snapshots<TableView>() is { Count: > 0 } tables)
                figures.Add(
                    new(wire.Name, null)
                    {
                        Tables = Timelines.Of(tables, table => (IReadOnlyList<IReadOnlyList<string>>)[table.Columns, .. table.Rows]),
                    }
                );
        }

        if (drawingPlan.GetAwaiter().GetResult() is { } plan)
            figures.Insert(0, plan);
        return new(figures, blanks, span.Min, span.Max);
    }
}

internal static class Timelines
{
    public static Timeline<TValue> Of<TView, TValue>(IReadOnlyList<Snapshot<TView>> snapshots, Func<TView, TValue> value) =>
        new([.. snapshots.Select(snapshot => Math.Round(snapshot.Time, 3))], [.. snapshots.Select(snapshot => value(snapshot.View))]);

    /// <summary>The usual time between snapshots. A much longer one is a gap in the data.</summary>
    public static double Interval<TView>(IReadOnlyList<Snapshot<TView>> snapshots)
    {
        var gaps = snapshots.Zip(snapshots.Skip(1), (earlier, later) => later.Time - earlier.Time).Where(gap => gap > 0).ToArray();
        Array.Sort(gaps);
        return gaps.Length > 0 ? gaps[gaps.Length / 2] : 1;
    }
}
