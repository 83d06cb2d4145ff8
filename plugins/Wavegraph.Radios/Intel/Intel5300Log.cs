using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Intel;

/// <summary>A log of the Linux 802.11n CSI Tool. After damage, reading resumes at the next good record.</summary>
internal sealed class Intel5300Log(Stream stream) : PacketLog
{
    private const int LargestRecord = 2 + ushort.MaxValue;

    private readonly ByteWindow window = new(stream);
    private ushort? counter;
    private long lostPackets,
        invalidPermutations;
    private int? sequence;
    private long? sender;

    public static bool IsIn(ReadOnlySpan<byte> head)
    {
        for (var at = 0; at + 2 < head.Length; at += Intel5300Record.SizeAt(head[at..]))
        {
            if (Intel5300Record.StartsAt(head[at..]))
                return true;
        }

        // A log that was cut or damaged at its start still has two good records in a row.
        for (var at = 0; at < head.Length; at++)
        {
            if (
                Intel5300Record.StartsAt(head[at..])
                && Intel5300Record.StartsAt(head[Math.Min(head.Length, at + Intel5300Record.SizeAt(head[at..]))..])
            )
                return true;
        }

        return false;
    }

    public override void Report(string name, NodeContext context)
    {
        context.Count("lostPackets", lostPackets);
        if (invalidPermutations > 0)
            context.Warn(
                $"{name} names no distinct antennas in {Words.Count(invalidPermutations, "packet")}, whose rows are taken as A, B, C."
            );
    }

    [MethodImpl(Simd.Hot)]
    public override CsiPacket? Next()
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
        if (counter is { } before && (short)(record.Counter - before) is > 1 and var step)
            lostPackets += step - 1;
        counter = record.Counter;
        Chip ??= "iwl5300";
        if (!record.HasValidPermutation)
            invalidPermutations++;
        var csi = NewValues(record.ChainCount, Intel5300Record.Subcarriers, out var real, out var imaginary);
        var energy = Values == PacketValues.Skipped ? 0 : Intel5300Record.Unpack(record.Payload, csi.Links, real, imaginary);
        var packet = record.ToPacket(csi, energy, Unwrap(record.Microseconds), sequence, sender);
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
        if (record[2] == Intel5300Record.FrameCode && record[3..] is { Length: >= 24 } frame)
            (sender, sequence) = RecordLog.Origin(frame);
    }
}
