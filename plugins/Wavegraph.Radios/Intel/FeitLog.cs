using Wavegraph.Radios.Logs;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Radios.Intel;

/// <summary>A log of FeitCSI, from the Intel AX200 and AX210.</summary>
internal sealed class FeitLog(Stream stream) : RecordLog(stream, HeaderBytes)
{
    public const int HeaderBytes = 272,
        ClockAt = 88;

    private const int HighEfficiency = 4;

    public static bool StartsAt(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderBytes
        && head[46] is >= 1 and <= 4
        && head[47] is >= 1 and <= 4
        && ReadInt32LittleEndian(head[52..]) is > 0 and <= 4096 and var tones
        && ReadInt32LittleEndian(head) == 4 * head[46] * head[47] * tones;

    protected override int SizeAt(ReadOnlySpan<byte> header) => StartsAt(header) ? HeaderBytes + ReadInt32LittleEndian(header) : 0;

    protected override CsiPacket? Decode(ReadOnlySpan<byte> record)
    {
        var tones = ReadInt32LittleEndian(record[52..]);
        if (Band.Ascending(tones, isHe: (record[93] & 7) >= HighEfficiency, hasPilots: false) is not { } band)
        {
            OtherRecords++;
            return null;
        }

        Chip = "ax200 or ax210";
        var csi = CsiFrame.Create(record[46] * record[47], tones, out var real, out var imaginary);
        Chains.UnpackIntelPairs(record[HeaderBytes..], real, imaginary);
        var milliwatts = Milliwatts(record[60]) + Milliwatts(record[64]);
        return new()
        {
            Csi = csi,
            Antennas = Chains.InOrder(record[46]),
            OffsetsHz = band.OffsetsHz,
            Usable = band.Usable,
            PowerDbm = milliwatts > 0 ? 10 * Math.Log10(milliwatts) : double.NaN,
            Clock = Unwrap(ReadUInt32LittleEndian(record[ClockAt..])),
            Sender = Address(record[68..]),
        };
    }

    private static double Milliwatts(byte belowOne) => belowOne == 0 ? 0 : Math.Pow(10, -belowOne / 10.0);
}
