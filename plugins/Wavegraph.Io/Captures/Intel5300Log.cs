using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Io.Captures;

/// <summary>One pass over a log's records. What is damaged is skipped and counted, and reading resumes at the next good record.</summary>
internal sealed class Intel5300Log(Stream stream)
{
    private const int LargestRecord = 2 + ushort.MaxValue;

    private readonly ByteWindow window = new(stream);
    private (uint Microseconds, ushort Counter)? previous;
    private long microseconds;
    private int? sequence;
    private long? sender;

    public long OtherRecords { get; private set; }

    public long DamagedBytes { get; private set; }

    public long TrailingBytes { get; private set; }

    public long LostPackets { get; private set; }

    public long InvalidPermutations { get; private set; }

    /// <summary>The next packet, or null at the end.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiPacket? Next()
    {
        while (true)
        {
            var ahead = window.Peek(1024);
            if (Intel5300Record.StartsAt(ahead) && Intel5300Record.SizeAt(ahead) <= ahead.Length)
            {
                var packet = Read(new(ahead));
                window.Skip(Intel5300Record.SizeAt(ahead));
                return packet;
            }

            if (!SkipOther())
                return null;
        }
    }

    [MethodImpl(Simd.Inline)]
    private CsiPacket Read(Intel5300Record record)
    {
        // A signed difference tells the clock's wrap from a real step back.
        microseconds = previous is { } last ? microseconds + (int)(record.Microseconds - last.Microseconds) : record.Microseconds;
        if (previous is { } before && (short)(record.Counter - before.Counter) is > 1 and var step)
            LostPackets += step - 1;
        previous = (record.Microseconds, record.Counter);
        if (!record.HasValidPermutation)
            InvalidPermutations++;
        var packet = record.Decode(microseconds / 1e6, sequence, sender);
        (sequence, sender) = (null, null);
        return packet;
    }

    /// <summary>Moves past something that is not a whole CSI record, and says whether anything is left.</summary>
    private bool SkipOther()
    {
        var ahead = window.Peek(LargestRecord + Intel5300Record.HeaderBytes);
        var size = ahead.Length > 2 ? Intel5300Record.SizeAt(ahead) : int.MaxValue;
        var reach = Math.Min(ahead.Length, Math.Min(size, LargestRecord));
        var nextCsi = 1;
        while (nextCsi < reach && !Intel5300Record.StartsAt(ahead[nextCsi..]))
            nextCsi++;

        if (nextCsi >= ahead.Length && size > ahead.Length)
        {
            TrailingBytes = ahead.Length;
            return false;
        }

        if (nextCsi == size && size > 3 && ahead[2] != Intel5300Record.CsiCode)
        {
            OtherRecords++;
            ReadFrameHeader(ahead[..size]);
        }
        else
        {
            DamagedBytes += nextCsi;
        }

        window.Skip(nextCsi);
        return true;
    }

    // In monitor mode the tool logs each 802.11 frame just before its CSI.
    private void ReadFrameHeader(ReadOnlySpan<byte> record)
    {
        if (record[2] != Intel5300Record.FrameCode || record[3..] is not { Length: >= 24 } frame)
            return;
        sender = (long)(BinaryPrimitives.ReadUInt64BigEndian(frame[10..]) >> 16);
        sequence = BinaryPrimitives.ReadUInt16LittleEndian(frame[22..]) >> 4;
    }
}
