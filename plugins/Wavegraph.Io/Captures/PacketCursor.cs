using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Io.Captures;

/// <summary>A capture's next packet, with its time on the recording's clock.</summary>
internal sealed class PacketCursor(Capture capture, IEnumerable<Timed<CsiPacket>> stream, double rate) : IDisposable
{
    private readonly IEnumerator<Timed<CsiPacket>> packets = stream.GetEnumerator();
    private readonly bool hasClock = capture.HasClock;
    private long index;

    // Finite while a live radio has nothing: no packet before this time is still to come.
    private double settled = double.PositiveInfinity;

    public Capture Capture => capture;

    /// <summary>Null before the first <see cref="Advance"/> and while there is no packet.</summary>
    public CsiPacket? Packet { get; private set; }

    /// <summary>Infinite while there is no packet.</summary>
    public double Time { get; private set; } = double.PositiveInfinity;

    /// <summary>The time of the last packet so far.</summary>
    public double Reached { get; private set; }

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
        if (!packets.MoveNext())
            return;
        var next = packets.Current;
        if (next.IsIdle)
        {
            settled = next.Time;
            return;
        }

        Packet = next.Value;
        Reached = Time = capture.Start + (hasClock ? next.Time : index++ / rate);
    }

    public void Dispose() => packets.Dispose();
}
