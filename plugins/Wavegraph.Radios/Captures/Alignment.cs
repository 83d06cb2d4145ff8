using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Captures;

/// <summary>Finds when each radio's capture starts, by the best means that all of them offer, and says which that was.</summary>
internal static class Alignment
{
    private const int SequenceNumbers = 4096;

    public static void Align(IReadOnlyList<Capture> captures, NodeContext context)
    {
        if (captures.Count < 2 || captures[0].IsLive)
            return;
        double[] stated = [.. captures.Select(capture => capture.Entry?.StartOffset ?? 0)];
        double[] wall = [.. captures.Select(capture => WallStart(capture) - WallStart(captures[0]))];
        var hasWall = Array.TrueForAll(wall, double.IsFinite);
        var (starts, how) =
            BySequence(captures, hasWall ? wall : stated) is { } bySequence ? (bySequence, "are aligned by the sender's sequence numbers")
            : hasWall ? (wall, "are aligned by their wall clocks")
            : captures.Any(capture => capture.Entry?.StartOffset is not null) ? (stated, "are aligned by their \"startOffset\"")
            : JitterMatch.Starts(captures) is { } byJitter ? (byJitter, "are aligned by the uneven spacing of their packets")
            : (stated, "count as starting together: they have no sequence numbers, wall clock or \"startOffset\"");

        // Stated offsets are on the recording's own clock, which the truth shares. Measured ones count from the earliest.
        var origin = starts == stated ? 0 : starts.Min();
        for (var i = 0; i < captures.Count; i++)
            captures[i].Start = starts[i] - origin;
        var listed =
            starts.Distinct().Count() > 1
                ? $" ({string.Join(", ", captures.Select(capture => $"{capture.Name} at {capture.Start:0.###} s"))})"
                : "";
        context.Note($"The captures {how}{listed}.");
    }

    /// <summary>When a capture began, if its packets have the wall clock.</summary>
    public static StartTime? StartOf(Capture capture) =>
        capture.First is [{ Value.WallClock: > 0 } first, ..] ? new(capture.Start + first.Time, first.Value.WallClock) : null;

    private static double WallStart(Capture capture) => capture.First[0].Value.WallClock - capture.First[0].Time;

    private static double[]? BySequence(IReadOnlyList<Capture> captures, double[] rough)
    {
        if (!captures.All(Counts))
            return null;
        var starts = new double[captures.Count];
        for (var i = 1; i < captures.Count; i++)
        {
            // The numbers wrap within seconds, so the rough offset picks the lap.
            var expected = rough[i] - rough[0];
            var candidates = Meetings(captures[0], captures[i], expected)
                .Concat(Meetings(captures[i], captures[0], -expected).Select(lead => -lead))
                .ToList();
            if (candidates.Count == 0)
                return null;
            starts[i] = candidates.MinBy(start => Math.Abs(start - expected));
        }

        return starts;
    }

    /// <summary>Injected frames often all carry one number.</summary>
    private static bool Counts(Capture capture) =>
        capture is { HasClock: true, Rate: not null }
        && 2 * capture.First.Select(packet => packet.Value.Sequence).OfType<int>().Distinct().Count() > capture.First.Count;

    /// <summary>The times in the earlier capture at which the later one could have started.</summary>
    private static IEnumerable<double> Meetings(Capture earlier, Capture later, double expected)
    {
        var opening = later
            .First.Where(packet => packet.Value.Sequence is not null)
            .Take(32)
            .DistinctBy(packet => packet.Value.Sequence)
            .ToDictionary(packet => packet.Value.Sequence!.Value, packet => packet.Time);
        var horizon = Math.Max(expected, 0) + later.First[0].Time + SequenceNumbers / earlier.Rate!.Value;
        return from packet in earlier.Packets(PacketValues.Skipped).TakeWhile(packet => packet.Time <= horizon)
               where packet.Value.Sender == (earlier.Main.Sender ?? packet.Value.Sender)
               where packet.Value.Sequence is { } number && opening.ContainsKey(number)
               select packet.Time - opening[packet.Value.Sequence!.Value];
    }
}
