using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Radios.Atheros;

/// <summary>A log of the Atheros CSI Tool (Xie et al.), whose fields are in the capturing machine's byte order.</summary>
internal sealed class AtherosLog : RecordLog
{
    private const int HeaderBytes = 27;

    private readonly bool isBigEndian;
    private readonly Band narrow = Band.Ascending(56)!,
        wide = Band.Ascending(114)!;

    public AtherosLog(Stream stream, (int Start, bool IsBigEndian) layout)
        : base(stream, HeaderBytes)
    {
        (isBigEndian, Chip) = (layout.IsBigEndian, "ar9300");
        Window.Skip(Math.Min(layout.Start, Window.Peek(1).Length));
    }

    /// <summary>Where the records start, after any marker byte, and their byte order. Null for another format.</summary>
    public static (int Start, bool IsBigEndian)? Layout(ReadOnlySpan<byte> head)
    {
        for (var choice = 0; choice < 4; choice++)
        {
            if (head.Length > HeaderBytes && SizeAt(head[(choice / 2)..], choice % 2 == 1) > 0)
                return (choice / 2, choice % 2 == 1);
        }

        return null;
    }

    /// <summary>Each tone holds 10 imaginary and 10 real bits for each chain, with the receive antenna fastest.</summary>
    [MethodImpl(Simd.Hot)]
    public static CsiFrame Unpack(ReadOnlySpan<byte> bits, int rows, int streams, int tones)
    {
        var csi = CsiFrame.Create(rows * streams, tones, out var real, out var imaginary);
        for (var chain = 0; chain < csi.Links; chain++)
        {
            var row = (chain % rows * streams + chain / rows) * tones;
            for (var block = 0; block < tones; block += Simd.Lanes)
            {
                var first = Math.Min(block, tones - Simd.Lanes);
                var pairs = Simd.GatherBits(
                    bits,
                    Vector256<int>.Indices * (20 * csi.Links) + Vector256.Create(20 * (first * csi.Links + chain))
                );
                Vector256.ConvertToSingle(pairs << 22 >> 22).CopyTo(imaginary[(row + first)..]);
                Vector256.ConvertToSingle(pairs << 12 >> 22).CopyTo(real[(row + first)..]);
            }
        }

        return csi;
    }

    protected override int SizeAt(ReadOnlySpan<byte> header) => SizeAt(header, isBigEndian);

    [MethodImpl(Simd.Hot)]
    protected override CsiPacket? Decode(ReadOnlySpan<byte> record)
    {
        var csiBytes = UInt16(record[10..], isBigEndian);
        if (csiBytes == 0)
        {
            OtherRecords++;
            return null;
        }

        var stamp = isBigEndian ? ReadUInt64BigEndian(record[2..]) : ReadUInt64LittleEndian(record[2..]);
        var (sender, sequence) = Origin(record[(HeaderBytes + csiBytes)..]);
        return new()
        {
            Csi = Unpack(record.Slice(HeaderBytes, csiBytes), record[19], record[20], record[18]),
            Antennas = Chains.InOrder(record[19]),
            OffsetsHz = (record[18] == 56 ? narrow : wide).OffsetsHz,
            CarrierHz = 1e6 * UInt16(record[12..], isBigEndian),

            // The card gives its signal over the noise floor, which the driver takes to be -95 dBm.
            PowerDbm = record[21] is > 0 and < 128 and var overNoise ? overNoise - 95 : double.NaN,
            Clock = stamp > uint.MaxValue ? stamp / 1e6 : Unwrap((uint)stamp),
            Sender = sender,
            Sequence = sequence,
        };
    }

    [MethodImpl(Simd.Hot)]
    private static int SizeAt(ReadOnlySpan<byte> header, bool isBigEndian)
    {
        var (size, csiBytes) = (2 + UInt16(header, isBigEndian), UInt16(header[10..], isBigEndian));
        var (tones, rows, streams) = (header[18], header[19], header[20]);
        var hasShape =
            tones is 56 or 114 && rows is >= 1 and <= 3 && streams is >= 1 and <= 3 && 2 * csiBytes >= 5 * tones * rows * streams;
        var isOnAChannel = UInt16(header[12..], isBigEndian) is >= 2000 and <= 7200;
        return size == HeaderBytes + csiBytes + UInt16(header[25..], isBigEndian) && isOnAChannel && (csiBytes == 0 || hasShape) ? size : 0;
    }

    [MethodImpl(Simd.Inline)]
    private static int UInt16(ReadOnlySpan<byte> bytes, bool isBigEndian) =>
        isBigEndian ? ReadUInt16BigEndian(bytes) : ReadUInt16LittleEndian(bytes);
}
