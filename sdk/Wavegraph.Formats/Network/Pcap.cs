using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Formats;

/// <summary>The classic capture file: one header, then each packet after its time and length.</summary>
internal sealed class Pcap(Stream file) : PacketFile(file)
{
    public const uint Microseconds = 0xA1B2C3D4,
        Nanoseconds = 0xA1B23C4D;
    public const int FileHeader = 24,
        RecordHeader = 16;
    private const int SecondsInDay = 86_400;

    public static bool StartsAt(ReadOnlySpan<byte> head) =>
        head.Length >= FileHeader && (IsMagic(ReadUInt32LittleEndian(head)) || IsMagic(ReadUInt32BigEndian(head)));

    private protected override IEnumerable<(double Time, int LinkType, ReadOnlyMemory<byte> Bytes)> Packets()
    {
        byte[] header = new byte[FileHeader],
            record = new byte[RecordHeader];
        if (!TryRead(header))
            yield break;
        IsBigEndian = IsMagic(ReadUInt32BigEndian(header));
        var (tick, linkType) = (UInt32(header, 0) == Nanoseconds ? 1e-9 : 1e-6, (ushort)UInt32(header, 20));
        uint? seconds = null;

        // Random bytes hardly ever spell a time within a day of the last, and one length twice.
        bool IsWholeRecord() =>
            UInt32(record, 8) is > 0 and <= ushort.MaxValue
            && UInt32(record, 8) == UInt32(record, 12)
            && UInt32(record, 4) * tick < 1
            && (seconds is not { } last || UInt32(record, 0) - last < SecondsInDay);
        while (TryRead(record))
        {
            var makesSense =
                UInt32(record, 8) is > 0 and <= LongestRecord && UInt32(record, 8) <= Math.Max(UInt32(record, 12), ushort.MaxValue);
            if (!makesSense && !Resume(record, IsWholeRecord))
                yield break;
            seconds = UInt32(record, 0);
            var packet = new byte[UInt32(record, 8)];
            if (!TryRead(packet, RecordHeader))
                yield break;
            yield return (UInt32(record, 0) + tick * UInt32(record, 4), linkType, packet);
        }
    }

    private static bool IsMagic(uint word) => word is Microseconds or Nanoseconds;
}
