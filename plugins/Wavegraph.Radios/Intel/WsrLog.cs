using System.Buffers.Binary;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Intel;

/// <summary>A log of the WSR toolbox (Jadhav et al.): Intel 5300 records whose header adds the wall clock, the sender and a counter.</summary>
internal sealed class WsrLog(Stream stream) : RecordLog(stream, HeaderBytes)
{
    public const string Format = "wsr";

    private const int HeaderBytes = Intel5300Record.HeaderBytes + 18;

    /// <summary>Whether a whole record and the start of another stand in a row, even after damage.</summary>
    public static bool IsIn(ReadOnlySpan<byte> head)
    {
        for (var rest = head; rest.Length >= HeaderBytes; rest = rest[1..])
        {
            if (Size(rest) is > 0 and var size && size <= rest.Length && (rest.Length == head.Length || Size(rest[size..]) > 0))
                return true;
        }

        return false;
    }

    protected override int SizeAt(ReadOnlySpan<byte> header) => Size(header);

    protected override CsiPacket Decode(ReadOnlySpan<byte> bytes)
    {
        Chip ??= "iwl5300";
        var record = new Intel5300Record(bytes, HeaderBytes);
        var added = bytes[Intel5300Record.HeaderBytes..];
        var csi = NewValues(record.ChainCount, Intel5300Record.Subcarriers, out var real, out var imaginary);
        var energy = Intel5300Record.Unpack(record.Payload, csi.Links, real, imaginary);
        var counter = BinaryPrimitives.ReadInt32LittleEndian(added[14..]);
        return record.ToPacket(csi, energy, Unwrap(record.Microseconds), counter, Address(added[8..])) with
        {
            WallClock = BinaryPrimitives.ReadUInt32LittleEndian(added) + 1e-6 * BinaryPrimitives.ReadUInt32LittleEndian(added[4..]),
        };
    }

    private static int Size(ReadOnlySpan<byte> header) =>
        Intel5300Record.StartsAt(header, HeaderBytes) ? Intel5300Record.SizeAt(header) : 0;
}
