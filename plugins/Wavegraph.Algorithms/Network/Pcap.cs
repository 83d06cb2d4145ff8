using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Algorithms.Network;

/// <summary>The classic capture file: one header, then each packet after its time and length.</summary>
internal sealed class Pcap(Stream file) : PacketFile(file)
{
    public const uint Microseconds = 0xA1B2C3D4,
        Nanoseconds = 0xA1B23C4D;
    public const int FileHeader = 24,
        RecordHeader = 16;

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
        while (TryRead(record))
        {
            if (UInt32(record, 8) is 0 or > LongestRecord)
            {
                GiveUp(RecordHeader);
                yield break;
            }

            var packet = new byte[UInt32(record, 8)];
            if (!TryRead(packet, RecordHeader))
                yield break;
            yield return (UInt32(record, 0) + tick * UInt32(record, 4), linkType, packet);
        }
    }

    private static bool IsMagic(uint word) => word is Microseconds or Nanoseconds;
}
