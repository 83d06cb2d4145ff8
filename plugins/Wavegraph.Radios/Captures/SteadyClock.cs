using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Radios.Captures;

/// <summary>
/// Turns a radio's clock, which may stand still, glitch or start again, into times that start at 0 and never decrease.
/// </summary>
internal sealed class SteadyClock
{
    // Most radios count microseconds since their start in 32 bits.
    private const double Wrap = 4294.967296;

    // A radio is back within so many seconds of its start, and no shorter leap is doubted.
    private const double LongestBoot = 60;
    private const int SequenceNumbers = 4096,
        LongestCountedStep = 100;

    private (CsiPacket Packet, long? Number)? previous;
    private double origin,
        latest,
        interval,
        countedSeconds;
    private long countedSteps;
    private bool hasMoved;

    /// <summary>How often the clock was out of order.</summary>
    public long Steps { get; private set; }

    /// <summary>The first time at which the clock started again, and what was made of the gap.</summary>
    public string? Restart { get; private set; }

    /// <summary>The time of a packet. The clock of the one after it tells a lone bad stamp from a clock that was reset.</summary>
    /// <param name="packet">The packet.</param>
    /// <param name="number">Its number in a count that does not wrap, where the log has one.</param>
    /// <param name="following">The next packet's clock.</param>
    [MethodImpl(Simd.Hot)]
    public double TimeOf(CsiPacket packet, long? number, double? following)
    {
        if (previous is not var (before, numberBefore))
        {
            (previous, origin) = ((packet, number), packet.Clock);
            return 0;
        }

        // Until the radio's clock moves, the capturing machine's stands in for it.
        hasMoved |= packet.Clock != before.Clock;
        if (!hasMoved && packet.WallClock > before.WallClock)
            origin -= packet.WallClock - before.WallClock;

        var (time, next) = (packet.Clock - origin, following - origin);
        var steps =
            packet.Sender != before.Sender ? null : (packet.Sequence - before.Sequence & SequenceNumbers - 1) ?? number - numberBefore;
        if (hasMoved && next >= latest && (time < latest || time > next))
        {
            Steps++;
            time = Math.Min(latest + interval, (latest + next.Value) / 2);
        }
        else if (time < latest || (time > latest + LongestBoot && IsFalseLeap(before, packet, time - latest)))
        {
            Steps++;
            time = latest + Outage(before, packet, steps);
            origin = packet.Clock - time;
        }
        else if (steps is > 0 and < LongestCountedStep)
        {
            (countedSteps, countedSeconds) = (countedSteps + steps.Value, countedSeconds + time - latest);
        }

        (interval, latest, previous) = (Math.Min(time - latest, 1), time, (packet, number));
        return time;
    }

    private static double Uptime(CsiPacket packet) => packet.Clock - Wrap * Math.Floor(packet.Clock / Wrap);

    private static bool HasRebooted(CsiPacket before, CsiPacket packet) =>
        packet.Clock != packet.WallClock && Uptime(packet) < Math.Min(LongestBoot, Uptime(before) / 2);

    // After 36 minutes, a start from 0 looks like a wrap.
    private static bool IsFalseLeap(CsiPacket before, CsiPacket packet, double leap) =>
        packet.WallClock - before.WallClock is > 0 and var passed ? passed < leap / 2 : HasRebooted(before, packet);

    /// <summary>How long a radio was away, by the best clue that its packets hold.</summary>
    private double Outage(CsiPacket before, CsiPacket packet, long? steps)
    {
        var least = HasRebooted(before, packet) ? Uptime(packet) : 0;
        var (seconds, clue) =
            packet.WallClock - before.WallClock is > 0 and var passed ? (passed, "by the capturing machine's clock")
            : steps > 0 && countedSeconds > 0 ? (Counted(steps.Value, least, wraps: packet.Sequence is not null), "by the packets' numbers")
            : least > interval ? (least, "or more, by its time since starting")
            : (interval, "for want of any clue, so that what follows may be too early");
        Restart ??= $"At {latest:0.#} s it starts again, after a gap of {seconds:0.###} s {clue}.";
        return seconds;
    }

    private double Counted(long steps, double least, bool wraps)
    {
        var (each, lap) = (countedSeconds / countedSteps, SequenceNumbers * countedSeconds / countedSteps);
        return steps * each + (wraps && steps > LongestCountedStep ? lap * Math.Max(0, Math.Ceiling((least - 1 - steps * each) / lap)) : 0);
    }
}
