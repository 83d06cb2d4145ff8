using Wavegraph.Io.Tables;

namespace Wavegraph.Io.PointClouds;

/// <summary>
/// Gathers a file's points into scans. A file in order of time is streamed, and any other is sorted. Where the time starts again, as
/// a counter does, the later scans follow the earlier ones.
/// </summary>
internal sealed class Scans(string path, ColumnChoices choices, NodeContext context)
{
    private const int SurveyedPoints = 5000;

    // No radar scans more slowly or more quickly than this, in scans a second.
    private const double SlowestRate = 1.01,
        FastestRate = 2000;

    // A driver stamps the points of one scan within so many seconds of each other, and all of them within the longer time.
    private const double LongestStampStep = 0.01,
        LongestScan = 0.5;

    // Damaged bytes read as floats of any size.
    private const double Furthest = 1e9;

    private int incomplete;
    private bool hasDoppler;

    private delegate bool Boundary(in LoggedPoint before, in LoggedPoint point);

    public Feed<Detections> Of(IPointLog log)
    {
        var sample = Complete(log).Take(SurveyedPoints).ToList();
        if (sample.Count == 0)
            throw new InputException($"{path} has no row with a time, x and y. Check that the radar was detecting, and export it again.");
        var (boundary, metres) = (BoundaryIn(sample), log.HasLengthUnit ? 1 : GuessMetres(sample));
        var blocks = Blocks(log, boundary, metres);
        var times = blocks.Select(block => block.Time).ToList();
        if (incomplete > 0)
            context.Warn(
                $"{path} has {Words.Count(incomplete, "row")} with no time, x or y, or with an impossible one, which are left out."
            );
        if (times.Zip(times.Skip(1)).Any(pair => pair.Second <= pair.First))
        {
            blocks =
            [
                .. InTurn([.. blocks], log.CountsScans)
                    .GroupBy(block => block.Time)
                    .OrderBy(scan => scan.Key)
                    .Select(scan => new Block(scan.Key, 0, [.. scan.SelectMany(block => block.Points)])),
            ];
            times = [.. blocks.Select(block => block.Time)];
        }

        // A column of nothing but zeros was never measured, and does not say that everything stands still.
        if (!hasDoppler)
            blocks = blocks.Select(block => block with { Points = block.Points.ConvertAll(point => point with { Doppler = double.NaN }) });

        var rate = 1 / UsualInterval(times);
        if (rate is < SlowestRate or > FastestRate && !log.HasTimeUnit)
            context.Warn(
                $"The scans of {path} are {1 / rate:G3} s apart. If its times are not seconds, set {choices.Option("timeUnit")}, "
                    + $"or {choices.RateOption} where they count scans."
            );
        var header = times[0] > Restarts.Epoch ? StreamHeader.Empty.WithPart(new StartTime(times[0], times[0])) : StreamHeader.Empty;
        return new(header with { Rate = rate }, blocks.Select(block => new Timed<Detections>(block.Time, new(block.Points))));
    }

    // The median interval, so that missing scans do not count.
    private static double? UsualInterval(IEnumerable<double> times) =>
        times.Skip(1).Zip(times, (later, earlier) => later - earlier).Where(step => step > 0).Order().ToList() is [_, ..] steps
            ? steps[(steps.Count - 1) / 2]
            : null;

    /// <summary>A new time starts a scan, unless each point has a stamp of its own. Then its scan's number does, or its own, or a pause.</summary>
    private static Boundary BoundaryIn(List<LoggedPoint> sample)
    {
        var steps = sample
            .Zip(sample.Skip(1), (before, point) => (Before: before, Point: point, Seconds: point.Time - before.Time))
            .ToList();
        Boundary[] numbered = [(in before, in point) => point.Scan != before.Scan, (in before, in point) => point.Index <= before.Index];
        foreach (var boundary in numbered)
        {
            var (between, within) = (
                steps.FindAll(step => boundary(step.Before, step.Point)),
                steps.FindAll(step => !boundary(step.Before, step.Point))
            );
            if (
                between.Count > 0
                && within.Exists(step => step.Seconds > 0)
                && within.Sum(step => Math.Abs(step.Seconds)) < LongestScan * between.Count
            )
                return boundary;
        }

        var pauses = steps.FindAll(step => step.Seconds > LongestStampStep).Count;
        var stamps = steps.FindAll(step => step.Seconds is > 0 and <= LongestStampStep);
        var areBursts =
            pauses >= 3
            && 2 * stamps.Count > pauses
            && stamps.Sum(step => step.Seconds) < 0.5 * (sample[^1].Time - sample[0].Time)
            && stamps.Average(step => step.Seconds) < LongestStampStep / 4;
        return areBursts
            ? (in before, in point) => Math.Abs(point.Time - before.Time) > LongestStampStep
            : (in before, in point) => point.Time != before.Time;
    }

    // A radar that sees people has points within a few metres.
    private double GuessMetres(List<LoggedPoint> sample)
    {
        var ranges = sample.Select(point => double.Hypot(point.Point.X, point.Point.Y)).Where(range => range > 0).Order().ToList();
        if (ranges.Count < 20 || ranges[ranges.Count / 10] < 30 || ranges[ranges.Count / 2] > 20_000)
            return 1;
        var (unit, metres) = ranges[ranges.Count / 2] < 1000 ? ("centimetres", 0.01) : ("millimetres", 0.001);
        context.Warn(
            $"The points of {path} are about {ranges[ranges.Count / 2]:0} from the radar, so they are read as {unit}. "
                + $"--set {choices.Option("lengthUnit")}=m, cm or mm settles it."
        );
        return metres;
    }

    private IEnumerable<LoggedPoint> Complete(IPointLog log)
    {
        incomplete = 0;
        foreach (var point in log.Points())
        {
            if (
                !double.IsFinite(point.Time)
                || double.IsNaN(point.Point.X) != double.IsNaN(point.Point.Y)
                || Math.Abs(point.Point.X) + Math.Abs(point.Point.Y) > Furthest
            )
                incomplete++;
            else
                yield return point;
        }
    }

    private IEnumerable<Block> Blocks(IPointLog log, Boundary boundary, double metres)
    {
        var (block, before) = (default(Block), default(LoggedPoint));
        foreach (var logged in Complete(log))
        {
            if (block is null || boundary(before, logged))
            {
                if (block is not null)
                    yield return block;
                block = new(logged.Time, logged.Line, []);
            }

            var point = (before = logged).Point;
            hasDoppler |= Math.Abs(point.Doppler) > 0;
            if (double.IsFinite(point.X))
                block.Points.Add(point with { X = metres * point.X, Y = metres * point.Y, Z = metres * point.Z });
        }

        if (block is not null)
            yield return block;
    }

    private List<Block> InTurn(List<Block> blocks, bool countsScans)
    {
        // With one row at each time, the table is sorted by object, and its parts happened at once.
        var times = blocks.ConvertAll(block => block.Time);
        if (blocks.TrueForAll(block => block.Points.Count <= 1) || Restarts.In(times, countsScans) is not [var first, ..] restarts)
            return blocks;
        var (interval, starts, shift, end) = (UsualInterval(times) ?? 0, restarts.ToHashSet(), 0.0, double.NegativeInfinity);
        for (var i = 0; i < blocks.Count; i++)
        {
            shift = starts.Contains(i) ? end + interval - times[i] : shift;
            blocks[i] = blocks[i] with { Time = times[i] + shift };
            end = Math.Max(end, blocks[i].Time);
        }

        context.Warn(
            $"{path}{(blocks[first].Line > 0 ? $":{blocks[first].Line}" : "")}: "
                + $"the time starts again{(restarts.Count > 1 ? $", and does so {restarts.Count} times in all" : "")}, "
                + "so these scans follow the earlier ones. If they happened at once, sort the rows by time."
        );
        return blocks;
    }

    /// <summary>Points in a row that belong to one scan.</summary>
    private sealed record Block(double Time, int Line, List<Detection> Points);
}
