using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Formats;

/// <summary>Wireshark's capture file: sections of blocks, which describe interfaces or hold their packets.</summary>
internal sealed class PcapNg(Stream file) : PacketFile(file)
{
    private const uint SectionBlock = 0x0A0D0D0A,
        InterfaceBlock = 1,
        SimplePacketBlock = 3,
        PacketBlock = 6,
        ByteOrderMark = 0x1A2B3C4D;

    // A block's type, its length, and the word that in a section's first block tells how to read that length.
    private const int Opening = 12;

    private readonly List<(int LinkType, double Tick, long Origin)> interfaces = [];

    public static bool StartsAt(ReadOnlySpan<byte> head) =>
        head.Length >= Opening
        && ReadUInt32LittleEndian(head) == SectionBlock
        && (ReadUInt32LittleEndian(head[8..]) == ByteOrderMark || ReadUInt32BigEndian(head[8..]) == ByteOrderMark);

    private protected override IEnumerable<(double Time, int LinkType, ReadOnlyMemory<byte> Bytes)> Packets()
    {
        var time = 0.0;
        while (NextBlock() is { } block)
        {
            var (type, end) = (UInt32(block, 0), block.Length - 4);
            if (type == InterfaceBlock && end >= 16)
            {
                interfaces.Add(Describe(block));
            }
            else if (type == PacketBlock && end >= 28 && UInt32(block, 8) < interfaces.Count)
            {
                var (linkType, tick, origin) = interfaces[(int)UInt32(block, 8)];
                time = origin + tick * ((ulong)UInt32(block, 12) << 32 | UInt32(block, 16));
                yield return (time, linkType, block.AsMemory(28, (int)Math.Min(UInt32(block, 20), end - 28)));
            }
            else if (type == SimplePacketBlock && end >= 12 && interfaces.Count > 0)
            {
                // It has no time of its own.
                yield return (time, interfaces[0].LinkType, block.AsMemory(12..end));
            }
        }
    }

    private byte[]? NextBlock()
    {
        var opening = new byte[Opening];
        if (!TryRead(opening))
            return null;
        if (StartsAt(opening))
        {
            IsBigEndian = ReadUInt32BigEndian(opening.AsSpan(8)) == ByteOrderMark;
            interfaces.Clear();
        }

        bool HasLength(uint most) => UInt32(opening, 4) is >= Opening and var bytes && bytes <= most && bytes % 4 == 0;
        bool IsPacket() => UInt32(opening, 0) == PacketBlock && HasLength(ushort.MaxValue) && UInt32(opening, 8) < interfaces.Count;
        if (!HasLength(LongestRecord) && !Resume(opening, IsPacket))
            return null;

        var length = UInt32(opening, 4);
        var block = new byte[length];
        opening.CopyTo(block, 0);
        return TryRead(block.AsSpan(Opening), Opening) ? block : null;
    }

    private (int LinkType, double Tick, long Origin) Describe(ReadOnlySpan<byte> block)
    {
        const int ResolutionOption = 9,
            OffsetOption = 14;
        var (tick, origin) = (1e-6, 0L);
        for (
            var at = 16;
            at + 8 <= block.Length && at + 8 + UInt16(block, at + 2) <= block.Length;
            at += 4 + (UInt16(block, at + 2) + 3 & ~3)
        )
        {
            var value = block.Slice(at + 4, UInt16(block, at + 2));
            if (UInt16(block, at) == ResolutionOption && value is [var power])
                tick = power < 128 ? Math.Pow(10, -power) : Math.Pow(2, 128 - power);
            else if (UInt16(block, at) == OffsetOption && value.Length == sizeof(long))
                origin = IsBigEndian ? ReadInt64BigEndian(value) : ReadInt64LittleEndian(value);
        }

        return (UInt16(block, 8), tick, origin);
    }
}
