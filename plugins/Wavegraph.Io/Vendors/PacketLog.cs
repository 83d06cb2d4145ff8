namespace Wavegraph.Io.Vendors;

/// <summary>One pass over a capture tool's file. What is damaged is skipped and counted.</summary>
internal abstract class PacketLog
{
    private uint? previous;
    private long microseconds;

    /// <summary>Valid records that hold no CSI.</summary>
    public long OtherRecords { get; protected set; }

    public long DamagedBytes { get; protected set; }

    /// <summary>The length of a last record that is cut short.</summary>
    public long TrailingBytes { get; protected set; }

    /// <summary>The chip, once a packet has told it.</summary>
    public string? Chip { get; protected set; }

    /// <summary>The next packet, or null at the end.</summary>
    public abstract CsiPacket? Next();

    /// <summary>Counts and warns of what only this format knows, once the pass has ended.</summary>
    public virtual void Report(string name, NodeContext context) { }

    /// <summary>Seconds on a 32-bit microsecond clock. A signed difference tells its wrap from a real step back.</summary>
    protected double Unwrap(uint reading)
    {
        microseconds = previous is { } last ? microseconds + (int)(reading - last) : reading;
        previous = reading;
        return microseconds / 1e6;
    }
}
