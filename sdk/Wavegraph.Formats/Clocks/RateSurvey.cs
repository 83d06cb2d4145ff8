namespace Wavegraph.Formats;

/// <summary>
/// The rate at which most of a stream comes: the median over stretches of a hundred intervals. So a slow start, as of beacons
/// before the traffic, does not count, and nor do a stretch's five longest intervals, which are outages.
/// </summary>
public sealed class RateSurvey
{
    private const int Stretch = 100,
        OutageShare = 20;

    private readonly double[] intervals = new double[Stretch];
    private readonly List<double> rates = [];
    private double latest = double.NaN;
    private int filled;

    /// <summary>Null where no time has passed.</summary>
    public double? Rate
    {
        get
        {
            List<double> all = rates.Count > 0 ? [.. rates.Order()] : [RateOf(intervals.AsSpan(0, filled))];
            return all[all.Count / 2] is > 0 and < double.PositiveInfinity and var rate ? rate : null;
        }
    }

    /// <summary>Takes the next time, in seconds.</summary>
    public void Add(double time)
    {
        if (!double.IsNaN(latest))
            intervals[filled++] = time - latest;
        latest = time;
        if (filled < Stretch)
            return;
        rates.Add(RateOf(intervals));
        filled = 0;
    }

    private static double RateOf(ReadOnlySpan<double> intervals)
    {
        Span<double> longest = stackalloc double[intervals.Length / OutageShare];
        var kept = 0.0;
        foreach (var interval in intervals)
        {
            // It takes the place of the shortest outage, if it is longer.
            var shortest = interval;
            for (var i = 0; i < longest.Length && (i > 0 || interval > longest[^1]); i++)
                (longest[i], shortest) = (Math.Max(longest[i], shortest), Math.Min(longest[i], shortest));
            kept += shortest;
        }

        return (intervals.Length - longest.Length) / kept;
    }
}
