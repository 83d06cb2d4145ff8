using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;

namespace Wavegraph.Radios.Logs;

/// <summary>A log of records whose headers vouch for themselves, so that reading can resume after damage.</summary>
internal abstract class RecordLog(Stream stream, int headerBytes) : PacketLog
{
    protected ByteWindow Window { get; } = new(stream);

    [MethodImpl(Simd.Hot)]
    public override CsiPacket? Next()
    {
        while (true)
        {
            var ahead = Window.Peek(headerBytes);
            var size = ahead.Length < headerBytes ? headerBytes : SizeAt(ahead);
            if (size > 0 && (ahead = Window.Peek(size)).Length < size && !HasRecord(ahead[Math.Min(1, ahead.Length)..]))
            {
                TrailingBytes = ahead.Length;
                return null;
            }

            if (size == 0 || ahead.Length < size)
            {
                DamagedBytes++;
                Window.Skip(1);
                continue;
            }

            Window.Skip(size);
            if (Decode(ahead[..size]) is { } packet)
                return packet;
        }
    }

    /// <summary>The packet of bytes that are exactly one record, as a datagram is, or null.</summary>
    public CsiPacket? Take(ReadOnlySpan<byte> record) =>
        record.Length >= headerBytes && SizeAt(record) == record.Length ? Decode(record) : null;

    /// <summary>The transmitter's address and sequence number in an 802.11 frame, as far as it has them.</summary>
    public static (long? Sender, int? Sequence) Origin(ReadOnlySpan<byte> frame) =>
        (
            frame.Length < 16 ? null : Address(frame[10..]),
            frame.Length < 24 ? null : BinaryPrimitives.ReadUInt16LittleEndian(frame[22..]) >> 4
        );

    public static long Address(ReadOnlySpan<byte> bytes) =>
        (long)BinaryPrimitives.ReadUInt16BigEndian(bytes) << 32 | BinaryPrimitives.ReadUInt32BigEndian(bytes[2..]);

    /// <summary>The size of the record whose header stands here, or 0 if none does.</summary>
    protected abstract int SizeAt(ReadOnlySpan<byte> header);

    /// <summary>The record's packet, or null after counting a record that has none.</summary>
    protected abstract CsiPacket? Decode(ReadOnlySpan<byte> record);

    // A length that was damaged may reach past the end of the file, over good records.
    private bool HasRecord(ReadOnlySpan<byte> rest)
    {
        for (; rest.Length >= headerBytes; rest = rest[1..])
        {
            if (SizeAt(rest) is > 0 and var size && size <= rest.Length)
                return true;
        }

        return false;
    }
}
