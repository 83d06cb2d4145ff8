namespace Wavegraph.Io.Tables;

/// <summary>Finds where a table's time starts again, as it does when a counter wraps or two recordings share a file.</summary>
internal static class Restarts
{
    // Rows that climb for fewer instants than this are merely out of order.
    private const int ShortestRecording = 5;

    // Times since 1970 never start again, so rows that share them happened at once.
    public const double Epoch = 1e8;

    /// <summary>The rows at which a later recording begins.</summary>
    /// <param name="times">Each row's time, in the file's order.</param>
    /// <param name="areCounts">A counter may also start again below where it began. Times that do not overlap are only out of order.</param>
    public static List<int> In(IReadOnlyList<double> times, bool areCounts)
    {
        var climbs = new List<(int Row, double First, double Last, int Instants)>();
        for (var row = 0; row < times.Count; row++)
        {
            if (row == 0 || times[row] < times[row - 1])
                climbs.Add((row, times[row], times[row], 1));
            else if (times[row] > times[row - 1])
                climbs[^1] = climbs[^1] with { Last = times[row], Instants = climbs[^1].Instants + 1 };
        }

        var restarts = new List<int>();
        if (climbs.Count < 2 || climbs.Average(climb => climb.Instants) < ShortestRecording || (!areCounts && times[0] > Epoch))
            return restarts;
        var (first, last, instants) = (double.PositiveInfinity, double.NegativeInfinity, 0);
        foreach (var climb in climbs)
        {
            if (
                instants >= ShortestRecording
                && climb.First <= (first + last) / 2
                && (areCounts || (climb.Last >= first && climb.Instants > 1))
            )
            {
                restarts.Add(climb.Row);
                (first, last, instants) = (climb.First, climb.Last, 0);
            }

            (first, last, instants) = (Math.Min(first, climb.First), Math.Max(last, climb.Last), instants + climb.Instants);
        }

        return restarts;
    }
}
