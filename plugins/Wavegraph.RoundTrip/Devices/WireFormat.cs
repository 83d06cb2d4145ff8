using Wavegraph.Formats;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.RoundTrip.Devices;

/// <summary>
/// The bytes of the ML-Track authors' firmware (github.com/FaDoSolReLaMiTi/Pi-RTCSI-FW), versions 2 and 3. A report is a header,
/// the CSI, and the frame that was heard. docs/round-trip.md has the tables.
/// </summary>
public static class WireFormat
{
    public const int Port = 5500;

    private const ushort Magic = 0x0FF0,
        DataFrame = 0x0208;
    private const byte RequestCommand = 2,
        ResponseCommand = 3;

    // Offsets in a report.
    private const int MetadataVersionAt = 4,
        MillisecondsAt = 6,
        ReadingsAt = 14,
        ChanspecAt = 32,
        FrameLengthAt = 36,
        CsiLengthAt = 40,
        CsiAt = 44;

    // Offsets in a frame.
    private const int ReceiverAt = 4,
        SenderAt = 10,
        ReporterAt = 16,
        MagicAt = 24,
        BodyLengthAt = 28,
        CommandAt = 36,
        SequenceAt = 37,
        RestAt = 39;

    // Readings are the receive time, the clock, the power and the PHY status. In a response the CSI's length follows them.
    private const int ReadingsSize = 16,
        InnerCsiAt = ReadingsSize + 2;

    /// <summary>Whether a datagram claims to be a report, whole or not.</summary>
    public static bool HasMagic(ReadOnlySpan<byte> datagram) => datagram.Length >= 2 && ReadUInt16LittleEndian(datagram) == Magic;

    /// <summary>The report, or null where the datagram is none or is damaged. The report keeps the datagram's memory.</summary>
    public static Report? Decode(ReadOnlyMemory<byte> datagram)
    {
        var bytes = datagram.Span;
        if (bytes.Length < CsiAt || !HasMagic(bytes))
            return null;
        long csiLength = ReadUInt32LittleEndian(bytes[CsiLengthAt..]),
            frameLength = ReadUInt32LittleEndian(bytes[FrameLengthAt..]);
        if (!IsCsiLength(csiLength) || CsiAt + csiLength + frameLength > bytes.Length)
            return null;
        var heard = datagram.Slice(CsiAt + (int)csiLength, (int)frameLength);
        if (DecodeFrame(heard) is not { } frame || (int)frame.Protocol != ReadUInt16LittleEndian(bytes[2..]))
            return null;
        var measurement = ReadMeasurement(bytes[ReadingsAt..], datagram.Slice(CsiAt, (int)csiLength));
        return new(MacAddress.Read(heard.Span[ReporterAt..]), bytes[ChanspecAt], frame, measurement);
    }

    /// <summary>The frame, or null where it is not one of the protocol. A checksum or padding may follow it.</summary>
    public static ProtocolFrame? DecodeFrame(ReadOnlyMemory<byte> frame)
    {
        var bytes = frame.Span;
        if (bytes.Length < RestAt || !HasMagic(bytes[MagicAt..]))
            return null;
        var (protocol, sequence) = ((Protocol)ReadUInt16LittleEndian(bytes[(MagicAt + 2)..]), ReadUInt16LittleEndian(bytes[SequenceAt..]));
        var (sender, receiver) = (MacAddress.Read(bytes[SenderAt..]), MacAddress.Read(bytes[ReceiverAt..]));
        var rest = bytes[RestAt..];
        switch (protocol, bytes[CommandAt])
        {
            case (Protocol.Polling, RequestCommand):
                return new Request(protocol, sender, receiver, sequence, [], 0);
            case (Protocol.Ring, RequestCommand) when rest is [<= Request.MostResponders and var count, ..] && rest.Length > IndexAt(count):
                var responders = new MacAddress[count];
                for (var i = 0; i < count; i++)
                    responders[i] = MacAddress.Read(rest[IndexAt(i)..]);
                return rest[IndexAt(count)] < count
                    ? new Request(protocol, sender, receiver, sequence, responders, rest[IndexAt(count)])
                    : null;
            case (Protocol.Polling or Protocol.Ring, ResponseCommand) when rest.Length >= InnerCsiAt:
                var length = ReadUInt16LittleEndian(rest[ReadingsSize..]);
                return IsCsiLength(length) && InnerCsiAt + length <= rest.Length
                    ? new Response(protocol, sender, receiver, sequence, ReadMeasurement(rest, frame.Slice(RestAt + InnerCsiAt, length)))
                    : null;
            default:
                return null;
        }
    }

    public static byte[] Encode(Report report)
    {
        var (frame, measurement) = (EncodeFrame(report.Frame), report.Measurement);
        report.Reporter.Write(frame.AsSpan(ReporterAt));
        byte[] datagram = [.. new byte[CsiAt], .. measurement.Csi.Span, .. frame];
        var bytes = datagram.AsSpan();
        WriteMagic(bytes, report.Frame.Protocol);
        WriteUInt16LittleEndian(bytes[MetadataVersionAt..], (ushort)report.Frame.Protocol);
        WriteUInt64LittleEndian(bytes[MillisecondsAt..], measurement.Clock / 1000);
        WriteReadings(bytes[ReadingsAt..], measurement);

        // A chanspec holds the band, the width (2 for 20 MHz, 3 for 40, 4 for 80) and the channel.
        var (band, width) = (report.Channel > 14 ? 3 : 0, int.Log2(measurement.Bins) - 4);
        WriteUInt16LittleEndian(bytes[ChanspecAt..], (ushort)(band << 14 | width << 11 | report.Channel));
        WriteInt32LittleEndian(bytes[FrameLengthAt..], frame.Length);
        WriteInt32LittleEndian(bytes[CsiLengthAt..], measurement.Csi.Length);
        return datagram;
    }

    public static byte[] EncodeFrame(ProtocolFrame frame)
    {
        byte[] encoded = [.. new byte[RestAt], .. frame is Response response ? EncodeRest(response.OfRequest) : EncodeRest((Request)frame)];
        var bytes = encoded.AsSpan();
        WriteUInt16LittleEndian(bytes, DataFrame);
        frame.Receiver.Write(bytes[ReceiverAt..]);
        frame.Sender.Write(bytes[SenderAt..]);
        WriteMagic(bytes[MagicAt..], frame.Protocol);
        WriteInt32LittleEndian(bytes[BodyLengthAt..], bytes.Length - CommandAt);
        bytes[CommandAt] = frame is Response ? ResponseCommand : RequestCommand;
        WriteUInt16LittleEndian(bytes[SequenceAt..], frame.Sequence);
        return encoded;
    }

    private static byte[] EncodeRest(Request request)
    {
        if (request.Protocol == Protocol.Polling)
            return [];
        var rest = new byte[IndexAt(request.Responders.Count) + 1];
        (rest[0], rest[^1]) = ((byte)request.Responders.Count, (byte)request.Index);
        for (var i = 0; i < request.Responders.Count; i++)
            request.Responders[i].Write(rest.AsSpan(IndexAt(i)));
        return rest;
    }

    private static byte[] EncodeRest(Measurement measurement)
    {
        byte[] rest = [.. new byte[InnerCsiAt], .. measurement.Csi.Span];
        WriteReadings(rest, measurement);
        WriteUInt16LittleEndian(rest.AsSpan(ReadingsSize), (ushort)measurement.Csi.Length);
        return rest;
    }

    /// <summary>Where a request's count and this many addresses end.</summary>
    private static int IndexAt(int addresses) => 1 + addresses * MacAddress.Size;

    // 20, 40 or 80 MHz.
    private static bool IsCsiLength(long bytes) => bytes is 256 or 512 or 1024;

    // The chip stamps a frame with the low 16 bits of its clock. The firmware reads all 32 some time later, which supplies the rest.
    private static Measurement ReadMeasurement(ReadOnlySpan<byte> readings, ReadOnlyMemory<byte> csi)
    {
        var (stamp, later) = (ReadUInt16LittleEndian(readings), ReadUInt32LittleEndian(readings[2..]));
        return new((uint)(later + (short)(stamp - later)), (sbyte)readings[6], (sbyte)readings[7], csi);
    }

    private static void WriteReadings(Span<byte> readings, Measurement measurement)
    {
        WriteUInt16LittleEndian(readings, (ushort)measurement.Clock);
        WriteUInt32LittleEndian(readings[2..], measurement.Clock);
        (readings[6], readings[7]) = ((byte)measurement.PowerDbm, (byte)measurement.OffsetSteps);
    }

    private static void WriteMagic(Span<byte> bytes, Protocol protocol)
    {
        WriteUInt16LittleEndian(bytes, Magic);
        WriteUInt16LittleEndian(bytes[2..], (ushort)protocol);
    }
}
