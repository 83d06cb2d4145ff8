using OxyPlot;
using Wavegraph.Report.Recording;

namespace Wavegraph.Report.Drawing;

/// <summary>Named numbers against time, and their distribution.</summary>
internal static class ValuePlots
{
    private const double Width = 490,
        Height = 190;
    private const int MostLines = 12,
        DistributionPoints = 200;

    public static IEnumerable<Figure> Draw(Recorded wire, People people, Span time, List<Blank> blanks)
    {
        var snapshots = wire.Snapshots<ValuesView>();
        var all = snapshots.SelectMany(snapshot => snapshot.View.Values.Values).Where(Span.CanShow).ToArray();
        if (all.Length == 0)
        {
            if (snapshots.Count > 0)
                blanks.Add(new(wire.Name, $"No message has a value of {snapshots[0].View.Quantity}."));
            yield break;
        }

        Array.Sort(all);
        var (quantity, values) = (snapshots[0].View.Quantity, Span.Of([Math.Min(all[0], 0), 1.05 * Math.Max(all[^1], 0)]));
        var caption = wire.Stride > 1 ? $"From {wire.Name}, one value in {wire.Stride}." : $"From {wire.Name}.";
        var what = quantity.Split(" (")[0] is [var initial, .. var rest] ? char.ToUpperInvariant(initial) + rest : "Values";

        var overTime = new Plot(Width, Height, ("time (s)", time), (quantity, values));
        var names = snapshots
            .SelectMany(snapshot => snapshot.View.Values.Keys)
            .Distinct()
            .Take(MostLines)
            .OrderBy(people.ColourOf)
            .ToList();
        foreach (var (index, name) in names.Index())
            overTime.Line(
                names.Count > 1 ? name : null,
                Series(snapshots, name),
                Plot.Colour(people.ColourOf(name) ?? index),
                thickness: snapshots.Count > 600 ? 0.8 : 1.6
            );
        yield return Figure.Of($"{what} over time", overTime) with
        {
            Cursor = time,
            Caption = $"{caption} A line breaks where there is no value.",
        };

        var distribution = new Plot(Width, Height, (quantity, values), ("share at or below (%)", new(0, 100)));
        var samples = Samples(snapshots);
        var steps = Thumbnail.Spread(
            [.. samples.Select((value, rank) => new DataPoint(value, 100.0 * (rank + 1) / samples.Length))],
            DistributionPoints
        );
        distribution.Line(
            null,
            steps.Prepend(new(samples[0], 0)),
            names.Count > 1 ? Plot.Ink : Plot.Colour(people.ColourOf(names[0]) ?? 0),
            thickness: 2
        );
        yield return Figure.Of($"{what}: distribution", distribution) with
        {
            Caption = $"{caption} The further left the curve rises, the smaller the values.",
        };
    }

    /// <summary>The values in order. A line that stays level beside others that move is a mark, such as a threshold, and is left out.</summary>
    public static double[] Samples(IEnumerable<Snapshot<ValuesView>> snapshots)
    {
        var lines = snapshots
            .SelectMany(snapshot => snapshot.View.Values)
            .Where(pair => Span.CanShow(pair.Value))
            .GroupBy(pair => pair.Key, pair => pair.Value)
            .ToList();
        var marks = lines.FindAll(line => line.Count() > 1 && line.Min() == line.Max());
        return [.. (marks.Count < lines.Count ? lines.Except(marks) : lines).SelectMany(line => line).Order()];
    }

    private static IEnumerable<DataPoint> Series(IReadOnlyList<Snapshot<ValuesView>> snapshots, string name)
    {
        var (longest, previous) = (3 * Timelines.Interval(snapshots), snapshots[0].Time);
        foreach (var (time, view) in snapshots)
        {
            if (time - previous > longest)
                yield return DataPoint.Undefined;
            yield return view.Values.TryGetValue(name, out var value) && Span.CanShow(value) ? new(time, value) : DataPoint.Undefined;
            previous = time;
        }
    }
}
