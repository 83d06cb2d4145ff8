using Wavegraph.Io.Tables;

namespace Wavegraph.Io.PointClouds;

/// <summary>A column's heading, and the factor to seconds or metres if it is not the one that the heading says.</summary>
internal sealed record PointColumn(string Heading, double? Scale = null)
{
    /// <summary>The heading as tables know it, whatever its case, spaces and unit.</summary>
    public string Name => TableLayout.Find(new StringReader(Heading.Replace(',', ' ')))?.Columns[0].Name ?? "";
}

/// <summary>A table of radar detections, in which the rows with one time are one scan. They may stand in any order.</summary>
internal sealed record PointTable
{
    public PointColumn Time { get; init; } = new("t");

    public PointColumn X { get; init; } = new("x");

    public PointColumn Y { get; init; } = new("y");

    public PointColumn Z { get; init; } = new("z");

    public PointColumn Doppler { get; init; } = new("doppler");

    public string[] Required => [Time.Name, X.Name, Y.Name];

    public Feed<Detections> Read(string path, NodeContext context)
    {
        using var table = new Table(path, context, Required);
        Column? Find(PointColumn wanted, string usual) =>
            table[wanted.Name] switch
            {
                null when wanted.Name != usual => throw new InputException(
                    $"{path} has no column '{wanted.Heading}'. Name one that its header has."
                ),
                null => null,
                var column => column with { Scale = wanted.Scale ?? column.Scale },
            };

        var (t, x, y, z, doppler) = (Find(Time, "t"), Find(X, "x"), Find(Y, "y"), Find(Z, "z"), Find(Doppler, "doppler"));
        var scans = new Dictionary<double, List<Detection>>();
        var incomplete = 0;
        while (table.Next())
        {
            var (time, point) = (
                table.Number(t),
                new Detection(table.Number(x), table.Number(y), table.Number(z), 1, table.Number(doppler))
            );

            // A time with no place marks a scan that found nothing.
            if (double.IsNaN(time) || double.IsNaN(point.X) != double.IsNaN(point.Y))
                incomplete++;
            else if ((scans.GetValueOrDefault(time) ?? (scans[time] = [])) is var scan && !double.IsNaN(point.X))
                scan.Add(point);
        }

        if (scans.Count == 0)
            throw new InputException($"{path} has no row with a time, x and y. Check that the radar was detecting, and export it again.");
        if (incomplete > 0)
            context.Warn($"{path} has {Words.Count(incomplete, "row")} with no time, x or y, which are left out.");
        double[] times = [.. scans.Keys.Order()];
        return new(StreamHeader.Empty with { Rate = RateOf(times) }, times.Select(time => new Timed<Detections>(time, new(scans[time]))));
    }

    // The median interval, so that missing scans do not count.
    private static double? RateOf(double[] times) =>
        times.Length < 2
            ? null
            : 1 / times.Skip(1).Zip(times, (later, earlier) => later - earlier).Order().ElementAt((times.Length - 2) / 2);
}
