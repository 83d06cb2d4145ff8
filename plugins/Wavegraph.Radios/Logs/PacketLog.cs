using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wavegraph.Numerics;

namespace Wavegraph.Radios.Logs;

/// <summary>What a reader of packets needs of their values.</summary>
internal enum PacketValues
{
    Kept,

    /// <summary>They may be overwritten once the next packet but one is read, which spares their memory.</summary>
    Fleeting,

    /// <summary>Only their shape is needed.</summary>
    Skipped,
}

/// <summary>One pass over a capture tool's file. What is damaged is skipped and counted.</summary>
internal abstract class PacketLog
{
    private readonly CsiFrame?[] recent = new CsiFrame?[2];
    private int turn;
    private uint? previous;
    private long microseconds;

    /// <summary>Valid records that hold no CSI.</summary>
    public long OtherRecords { get; protected set; }

    public long DamagedBytes { get; protected set; }

    /// <summary>The length of a last record that is cut short.</summary>
    public long TrailingBytes { get; protected set; }

    /// <summary>The chip, once a packet has told it.</summary>
    public string? Chip { get; protected set; }

    /// <summary>The last packet's number, where the log has one that may be the sender's own count.</summary>
    public long? PacketNumber { get; protected set; }

    public PacketValues Values { get; set; }

    /// <summary>The next packet, or null at the end.</summary>
    public abstract CsiPacket? Next();

    /// <summary>Counts and warns of what only this format knows, once the pass has ended.</summary>
    public virtual void Report(string name, NodeContext context) { }

    /// <summary>Room for a packet's values, all of which must be written.</summary>
    [MethodImpl(Simd.Inline)]
    protected CsiFrame NewValues(int links, int subcarriers, out Span<float> real, out Span<float> imaginary)
    {
        if (Values == PacketValues.Kept)
            return CsiFrame.Create(links, subcarriers, out real, out imaginary);
        ref var frame = ref recent[turn ^= 1];
        if (frame?.Links != links || frame.Subcarriers != subcarriers)
            return frame = CsiFrame.Create(links, subcarriers, out real, out imaginary);
        real = MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(frame.Real), frame.Real.Length);
        imaginary = MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(frame.Imaginary), frame.Imaginary.Length);
        return frame;
    }

    /// <summary>Seconds on a 32-bit microsecond clock. A signed difference tells its wrap from a real step back.</summary>
    [MethodImpl(Simd.Inline)]
    protected double Unwrap(uint reading)
    {
        microseconds = previous is { } last ? microseconds + (int)(reading - last) : reading;
        previous = reading;
        return microseconds / 1e6;
    }
}
