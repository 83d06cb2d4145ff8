using System.Runtime.InteropServices;
using Wavegraph.Radios.Atheros;
using Wavegraph.Radios.Intel;
using Wavegraph.Radios.Logs;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Radios.PicoScenes;

/// <summary>A log of PicoScenes (Jiang et al.): frames of named, versioned segments, from several kinds of radio.</summary>
internal sealed class PicoScenesLog(Stream stream) : RecordLog(stream, HeaderBytes)
{
    private const int HeaderBytes = 11,
        Magic = 0x20150315,
        LongestFrame = 64 << 20;
    private const int Intel5300 = 0x5300,
        Qca9300 = 0x9300,
        Ax200 = 0x2000,
        Ax210 = 0x2100,
        Usrp = 0x1234;

    private (double Extra, double Basic)? clocks;
    private double shift;

    public static bool StartsAt(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderBytes
        && ReadInt32LittleEndian(head[4..]) == Magic
        && ReadInt32LittleEndian(head) is >= HeaderBytes and <= LongestFrame;

    protected override int SizeAt(ReadOnlySpan<byte> header) => StartsAt(header) ? 4 + ReadInt32LittleEndian(header) : 0;

    protected override CsiPacket? Decode(ReadOnlySpan<byte> record)
    {
        try
        {
            var packet = ReadFrame(new(record[8..]));
            OtherRecords += packet is null ? 1 : 0;
            return packet;
        }
        catch (InvalidDataException)
        {
            DamagedBytes += record.Length;
            return null;
        }
    }

    private static Basics ReadBasics(Fields body, int version)
    {
        var fields = body;
        var clock = (fields.Read<ushort>() == Usrp ? 1e-9 : 1e-6) * fields.Read<ulong>();
        var wallClock = version >= 4 && fields.Read<ulong>() / 1e9 is > 1e9 and < 1e10 and var seconds ? seconds : double.NaN;
        body.Take(
            version switch
            {
                1 => 21,
                2 => 23,
                3 => 27,
                4 => 35,
                _ => 37,
            }
        );
        static double Dbm(float level) => level is < 0 and > -128 ? level : double.NaN;
        var (noise, power) = version < 6 ? (body.Read<sbyte>(), body.Read<sbyte>()) : (body.Read<float>(), body.Read<float>());
        return new(clock, wallClock, Dbm(power), Dbm(noise));
    }

    /// <summary>A software radio's matrix, of doubles or floats. It has one channel estimate or several, of which this is the first.</summary>
    private static CsiFrame ReadMatrix(Fields data, int tones, int links)
    {
        var isWide = data.Take(4)[3] == '2';
        data.Take(data.Read<byte>() * (isWide ? 8 : 4));
        var kind = data.Take(4);
        var isSingle = kind.SequenceEqual("CF C"u8);
        if (!(isSingle || kind.SequenceEqual("CD@C"u8)) || data.Rest.Length < (isSingle ? 8L : 16L) * tones * links)
            throw new InvalidDataException("The matrix is not complex numbers in column order.");
        var csi = CsiFrame.Create(links, tones, out var real, out var imaginary);
        for (var i = 0; i < real.Length; i++)
        {
            (real[i], imaginary[i]) = isSingle
                ? (data.Read<float>(), data.Read<float>())
                : ((float)data.Read<double>(), (float)data.Read<double>());
            if (!float.IsFinite(real[i] + imaginary[i]))
                throw new InvalidDataException("A value is not finite.");
        }

        return csi;
    }

    private CsiPacket? ReadFrame(Fields frame)
    {
        var (layout, segments) = (frame.Read<ushort>(), frame.Read<byte>());
        frame.Take(layout >= 2 ? 2 : 0);
        var (packet, basics, ticks) = ((CsiPacket?)null, new Basics(0, double.NaN, double.NaN, double.NaN), (uint?)null);
        for (var i = 0; i < segments; i++)
        {
            var segment = new Fields(frame.Take(frame.Read<uint>()));
            var name = segment.Take(segment.Read<byte>()).TrimEnd((byte)0);
            var version = segment.Read<ushort>();
            if (name.SequenceEqual("CSI"u8))
                packet = ReadCsi(segment, version);
            else if (name.SequenceEqual("RxSBasic"u8))
                basics = ReadBasics(segment, version);
            else if (name.SequenceEqual("MVMExtra"u8))
                ticks = ReadUInt32LittleEndian(segment.Take(2 + FeitLog.ClockAt + 4)[^4..]);
        }

        var (sender, sequence) = Origin(frame.Rest[Math.Min(frame.Rest.Length, layout >= 2 ? 4 : 0)..]);
        var clock = Advance(ticks is { } reading and > 0 ? Unwrap(reading) : double.NaN, basics.Clock);
        return packet is null
            ? null
            : packet with
            {
                Clock = clock,
                WallClock = basics.WallClock,
                PowerDbm = basics.PowerDbm,
                NoiseDbm = basics.NoiseDbm,
                Sender = sender,
                Sequence = sequence,
            };
    }

    // MVMExtra's clock is the finer one, but recent logs leave it at 0. Then RxSBasic's moves.
    private double Advance(double extra, double basic)
    {
        if (clocks is not var (extraBefore, basicBefore))
            shift = double.IsNaN(extra) ? 0 : extra - basic;
        else if (Math.Abs(extra - extraBefore) > 0)
            shift += extra - extraBefore - (basic - basicBefore);
        clocks = (extra, basic);
        return Math.Round(basic + shift, 9);
    }

    private CsiPacket? ReadCsi(Fields body, int version)
    {
        var device = body.Read<ushort>();
        body.Take(version >= 4 ? 1 : 0);
        var (isHe, widthMHz, carrierHz) = (body.Read<sbyte>() >= 3, body.Read<ushort>(), body.Read<ulong>());
        body.Take(version >= 5 ? 17 : 8);
        var (spacingHz, tones, streams, rows) = (body.Read<uint>(), body.Read<ushort>(), (int)body.Read<byte>(), body.Read<byte>());
        streams += body.Read<byte>();
        body.Take(version >= 3 ? 2 : 0);
        var (selection, toneShift) = (body.Read<byte>(), version >= 2 ? body.Read<short>() : 0);
        var data = body.Take(body.Read<uint>());
        if (rows is 0 or > Chains.Most || streams is 0 or > Chains.Most || tones == 0)
            throw new InvalidDataException("The shape is impossible.");

        var (antennas, band) = (Chains.InOrder(rows), Band.Ascending(tones, isHe, device is not (Ax200 or Ax210), toneShift));
        CsiFrame csi;
        switch (device)
        {
            case Intel5300 when rows <= 3 && (data.Length - 12) / (60 * rows) is >= 1 and <= 3 and var sent:
                csi = CsiFrame.Create(rows * sent, Intel5300Record.Subcarriers, out var real, out var imaginary);
                Intel5300Record.Unpack(data, csi.Links, real, imaginary);
                (Chip, antennas) = ("iwl5300", Intel5300Record.AntennasOf(rows, selection));
                band = new(Intel5300Record.OffsetsOf(widthMHz == 40).Select(offset => (int)(offset / Band.SpacingHz) + toneShift), (_, _) =>
                    true
                );
                break;
            case Qca9300 when band is not null && 2 * data.Length / (5 * tones * rows) is >= 1 and <= 3 and var sent:
                (Chip, csi) = ("qca9300", AtherosLog.Unpack(data, rows, sent, tones));
                break;
            case Ax200 or Ax210 when band is not null && data.Length >= 4 * tones * rows * streams:
                (Chip, csi) = (device == Ax200 ? "ax200" : "ax210", CsiFrame.Create(rows * streams, tones, out real, out imaginary));
                Chains.UnpackIntelPairs(data, real, imaginary);
                break;
            case Usrp:
                // From version 7 on, the subcarriers' numbers follow the matrix.
                var matrix = new Fields(data);
                var numbers = MemoryMarshal.Cast<byte, short>(version >= 7 ? body.Take(2 * tones) : matrix.Take(2 * tones)).ToArray();
                (Chip, csi) = ("usrp", ReadMatrix(matrix, tones, rows * streams));
                band = new(numbers.Select(number => (int)number), (_, _) => true, spacingHz);
                break;
            default:
                return null;
        }

        return new()
        {
            Csi = csi,
            Antennas = antennas,
            OffsetsHz = band.OffsetsHz,
            Usable = band.Usable,
            CarrierHz = carrierHz,
        };
    }

    private readonly record struct Basics(double Clock, double WallClock, double PowerDbm, double NoiseDbm);
}
