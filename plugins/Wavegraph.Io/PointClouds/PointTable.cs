using Wavegraph.Formats;
using Wavegraph.Io.Tables;

namespace Wavegraph.Io.PointClouds;

/// <summary>A column's heading, and the factor to seconds or metres if it is not the one that the heading says.</summary>
internal sealed record PointColumn(string Heading, double? Scale = null)
{
    /// <summary>The heading as tables know it, whatever its case, spaces and unit.</summary>
    public string Name => Table.NameOf(Heading);
}

/// <summary>A table of radar detections, in which the rows with one time are one scan. They may stand in any order.
/// Where the time starts again, as a counter does, the later rows follow the earlier ones.</summary>
internal sealed record PointTable
{
    public PointColumn Time { get; init; } = new("t");

    public PointColumn X { get; init; } = new("x");

    public PointColumn Y { get; init; } = new("y");

    public PointColumn Z { get; init; } = new("z");

    public PointColumn Doppler { get; init; } = new("doppler");

    /// <summary>Whether the time column counts scans.</summary>
    public bool CountsScans { get; init; }

    public string[] Required => [Time.Name, X.Name, Y.Name];

    public Feed<Detections> Read(string path, NodeContext context)
    {
        using var table = new Table(path, context, Required);
        Column? Find(PointColumn wanted, string usual, Quantity quantity) =>
            table.Numbers(wanted.Name, quantity, wanted.Scale)
            ?? (
                wanted.Name == usual
                    ? null
                    : throw new InputException($"{path} has no column '{wanted.Heading}'. Name one that its header has.")
            );
        var (t, doppler) = (Find(Time, "t", Quantity.Time), Find(Doppler, "doppler", Quantity.Speed));
        var (x, y, z) = (Find(X, "x", Quantity.Length), Find(Y, "y", Quantity.Length), Find(Z, "z", Quantity.Length));
        var (blocks, incomplete) = (new List<Block>(), 0);
        while (table.Next())
        {
            var time = table.Number(t);
            var point = new Detection(table.Number(x), table.Number(y), table.Number(z), 1, table.Number(doppler));
            if (double.IsNaN(time) || double.IsNaN(point.X) != double.IsNaN(point.Y))
            {
                incomplete++;
                continue;
            }

            if (blocks is not [.., var last] || last.Time != time)
                blocks.Add(new(time, table.Line, []));

            // A time with no place marks a scan that found nothing.
            if (!double.IsNaN(point.X))
                blocks[^1].Points.Add(point);
        }

        if (blocks.Count == 0)
            throw new InputException($"{path} has no row with a time, x and y. Check that the radar was detecting, and export it again.");
        if (incomplete > 0)
            context.Warn($"{path} has {Words.Count(incomplete, "row")} with no time, x or y, which are left out.");
        PutRestartsInTurn(blocks, path, context);
        var scans = blocks.GroupBy(block => block.Time).OrderBy(scan => scan.Key).ToList();
        return new(
            StreamHeader.Empty with
            {
                Rate = 1 / UsualInterval(scans.Select(scan => scan.Key)),
            },
            scans.Select(scan => new Timed<Detections>(scan.Key, new([.. scan.SelectMany(block => block.Points)])))
        );
    }

    // The median interval, so that missing scans do not count.
    private static double? UsualInterval(IEnumerable<double> times) =>
        times.Skip(1).Zip(times, (later, earlier) => later - earlier).Where(step => step > 0).Order().ToList() is [_, ..] steps
            ? steps[(steps.Count - 1) / 2]
            : null;

    private void PutRestartsInTurn(List<Block> blocks, string path, NodeContext context)
    {
        // With one row at each time, the table is sorted by object, and its parts happened at once.
        var times = blocks.ConvertAll(block => block.Time);
        if (blocks.TrueForAll(block => block.Points.Count <= 1) || Restarts.In(times, CountsScans) is not [var first, ..] restarts)
            return;
        var (interval, starts, shift, end) = (UsualInterval(times) ?? 0, restarts.ToHashSet(), 0.0, double.NegativeInfinity);
        for (var i = 0; i < blocks.Count; i++)
        {
            shift = starts.Contains(i) ? end + interval - times[i] : shift;
            blocks[i] = blocks[i] with { Time = times[i] + shift };
            end = Math.Max(end, blocks[i].Time);
        }

        context.Warn(
            $"{path}:{blocks[first].Line}: the time starts again{(restarts.Count > 1 ? $", and does so {restarts.Count} times in all" : "")}, "
                + "so these scans follow the earlier ones. If they happened at once, sort the rows by time."
        );
    }

    /// <summary>Rows in a row that have one time.</summary>
    private sealed record Block(double Time, int Line, List<Detection> Points);
}
