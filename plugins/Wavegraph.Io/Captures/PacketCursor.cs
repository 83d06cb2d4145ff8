using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Io.Captures;

/// <summary>A capture's next packet, with its time on the recording's clock.</summary>
internal sealed class PacketCursor(Capture capture, double rate) : IDisposable
{
    private readonly IEnumerator<Timed<CsiPacket>> packets = capture.Packets().GetEnumerator();
    private long index;

    public Capture Capture => capture;

    /// <summary>Null before the first <see cref="Advance"/> and after the last packet.</summary>
    public CsiPacket? Packet { get; private set; }

    /// <summary>Infinite after the last packet.</summary>
    public double Time { get; private set; } = double.PositiveInfinity;

    /// <summary>The time of the last packet so far.</summary>
    public double Reached { get; private set; }

    [MethodImpl(Simd.Hot)]
    public void Advance()
    {
        if (!packets.MoveNext())
        {
            (Packet, Time) = (null, double.PositiveInfinity);
            return;
        }

        var next = packets.Current;
        Packet = next.Value;
        Reached = Time = capture.Start + (capture.HasClock ? next.Time : index++ / rate);
    }

    public void Dispose() => packets.Dispose();
}
