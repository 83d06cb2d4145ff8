using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Captures;

/// <summary>
/// Aligns captures that share no clock. A sender waits for the air a little differently before each packet, and every radio hears
/// the same waits. Each pair of like waits in two captures votes for an offset.
/// </summary>
internal static class JitterMatch
{
    private const int SurveyedPackets = 12_000,
        Waits = 100;

    // In seconds. Stamps have microseconds, and two crystals part by about a millisecond over the survey.
    private const double LeastWait = 5e-6,
        Agreeing = 1e-3;

    // Each radio adds delays of its own, so two waits are alike within a factor.
    private const double Alike = 1.3;

    // An offset needs so many votes, and so many times those of the next. A sender's timer repeats, so others get many too.
    private const int LeastVotes = 15;
    private const double Lead = 1.4;

    /// <summary>When each capture starts on the first one's clock, or null if that is not clear for all.</summary>
    public static double[]? Starts(IReadOnlyList<Capture> captures)
    {
        var (first, starts) = (LongestWaits(captures[0]), new double[captures.Count]);
        for (var i = 1; i < starts.Length; i++)
        {
            if (first.Count < LeastVotes || Offset(first, LongestWaits(captures[i])) is not { } offset)
                return null;
            starts[i] = offset;
        }

        return starts;
    }

    private static List<Wait> LongestWaits(Capture capture)
    {
        if (capture is not { HasClock: true, Rate: { } rate })
            return [];
        var (waits, before) = (new List<Wait>(), double.NaN);
        foreach (var packet in capture.Packets(PacketValues.Skipped).Take(SurveyedPackets))
        {
            if (packet.Time - before - 1 / rate is var excess && Math.Abs(excess) > LeastWait)
                waits.Add(new(packet.Time, excess));
            before = packet.Time;
        }

        waits.Sort((one, other) => Math.Abs(other.Excess).CompareTo(Math.Abs(one.Excess)));
        return waits[..Math.Min(Waits, waits.Count)];
    }

    private static double? Offset(List<Wait> first, List<Wait> other)
    {
        var votes = new List<double>();
        foreach (var one in first)
        {
            foreach (var wait in other)
            {
                if (one.Excess / wait.Excess is > 1 / Alike and < Alike)
                    votes.Add(one.Time - wait.Time);
            }
        }

        votes.Sort();
        var (offset, count) = Densest(votes);
        votes.RemoveAll(vote => Math.Abs(vote - offset) < 2 * Agreeing);
        return count >= Math.Max(LeastVotes, Lead * Densest(votes).Count) ? Math.Round(offset, 3) : null;
    }

    private static (double Offset, int Count) Densest(List<double> sorted)
    {
        var best = (Offset: 0.0, Count: 0);
        for (int low = 0, high = 0; high < sorted.Count; high++)
        {
            while (sorted[high] - sorted[low] > Agreeing)
                low++;
            if (high - low + 1 > best.Count)
                best = (sorted[(low + high) / 2], high - low + 1);
        }

        return best;
    }

    private sealed record Wait(double Time, double Excess);
}
