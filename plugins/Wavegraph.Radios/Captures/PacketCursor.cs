using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Radios.Captures;

/// <summary>A capture's next packet, with its time on the recording's clock.</summary>
internal sealed class PacketCursor(Capture capture, IEnumerable<Timed<CsiPacket>> stream, double rate, NodeContext context) : IDisposable
{
    private readonly IEnumerator<Timed<CsiPacket>> packets = stream.GetEnumerator();
    private readonly bool hasClock = capture.HasClock;
    private readonly double longestInterval = Math.Max(1, 5 / rate);
    private long index;

    // Finite while a live radio has nothing: no packet before this time is still to come.
    private double settled = double.PositiveInfinity;

    // The other radios have gone on to here.
    private double passed = double.NegativeInfinity;

    public Capture Capture => capture;

    public ClockDrift Drift { get; } = new(rate);

    /// <summary>Null before the first <see cref="Advance"/> and while there is no packet.</summary>
    public CsiPacket? Packet { get; private set; }

    /// <summary>Infinite while there is no packet.</summary>
    public double Time { get; private set; } = double.PositiveInfinity;

    /// <summary>The time of the last packet so far.</summary>
    public double Reached { get; private set; }

    /// <summary>The seconds so far in which it had packets, without its silences.</summary>
    public double Heard { get; private set; }

    /// <summary>Says that something of this time has been sent on, so that any earlier packet comes too late.</summary>
    public static void MarkPassed(PacketCursor[] cursors, double time)
    {
        foreach (var cursor in cursors)
            cursor.passed = time;
    }

    /// <summary>Asks idle radios again, and says whether one may still bring a packet up to so long after the earliest in hand.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool MustWait(PacketCursor[] cursors, double reach)
    {
        var (earliest, settled) = (double.PositiveInfinity, double.PositiveInfinity);
        foreach (var cursor in cursors)
        {
            if (double.IsFinite(cursor.settled))
                cursor.Advance();
            (earliest, settled) = (Math.Min(earliest, cursor.Time), Math.Min(settled, cursor.settled));
        }

        return settled < earliest + reach;
    }

    [MethodImpl(Simd.Hot)]
    public void Advance()
    {
        (Packet, Time, settled) = (null, double.PositiveInfinity, double.PositiveInfinity);
        while (packets.MoveNext())
        {
            var next = packets.Current;
            if (next.IsIdle)
            {
                settled = next.Time;
                return;
            }

            var time = capture.Start + (hasClock ? next.Time : index / rate);
            time = Drift.Correction == 0 ? time : Math.Max(time + Drift.Correction, passed);
            if (time < passed)
            {
                context.Count("latePackets");
                context.Warn($"Packets of {capture.Name} came after the other radios had gone on, and are left out. Connect it by cable.");
                continue;
            }

            Heard += index++ > 0 && time - Reached <= longestInterval ? time - Reached : 0;
            (Packet, Reached, Time) = (next.Value, time, time);
            return;
        }
    }

    public void Dispose() => packets.Dispose();
}
