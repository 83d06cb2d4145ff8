using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Formats;

/// <summary>Writes datagrams as a pcap file that Wireshark opens, as if they had gone from 127.0.0.1 to itself.</summary>
public sealed class PcapWriter
{
    private const int Headers = UdpLayers.IpV4Header + UdpLayers.UdpHeader;

    private readonly Stream file;

    /// <summary>Starts a file, which the caller closes.</summary>
    public PcapWriter(Stream file)
    {
        this.file = file;
        Span<byte> header = stackalloc byte[Pcap.FileHeader];
        WriteUInt32LittleEndian(header, Pcap.Microseconds);
        (header[4], header[6]) = (2, 4);
        WriteInt32LittleEndian(header[16..], ushort.MaxValue);
        WriteInt32LittleEndian(header[20..], UdpLayers.RawIp);
        file.Write(header);
    }

    /// <summary>Adds a datagram, at a time in seconds.</summary>
    public void Write(double time, Datagram datagram)
    {
        var (length, microseconds) = (Headers + datagram.Payload.Length, (long)Math.Round(time * 1e6));
        Span<byte> record = stackalloc byte[Pcap.RecordHeader + Headers];
        WriteUInt32LittleEndian(record, (uint)(microseconds / 1_000_000));
        WriteUInt32LittleEndian(record[4..], (uint)(microseconds % 1_000_000));
        WriteInt32LittleEndian(record[8..], length);
        WriteInt32LittleEndian(record[12..], length);

        var ip = record.Slice(Pcap.RecordHeader, UdpLayers.IpV4Header);
        ReadOnlySpan<byte> blank = [0x45, 0, 0, 0, 0, 0, 0, 0, 64, UdpLayers.Udp, 0, 0, 127, 0, 0, 1, 127, 0, 0, 1];
        blank.CopyTo(ip);
        WriteUInt16BigEndian(ip[2..], checked((ushort)length));
        WriteUInt16BigEndian(ip[10..], Checksum(ip));

        var udp = record[^UdpLayers.UdpHeader..];
        WriteUInt16BigEndian(udp, (ushort)datagram.Port);
        WriteUInt16BigEndian(udp[2..], (ushort)datagram.Port);
        WriteUInt16BigEndian(udp[4..], (ushort)(length - UdpLayers.IpV4Header));
        file.Write(record);
        file.Write(datagram.Payload.Span);
    }

    private static ushort Checksum(ReadOnlySpan<byte> header)
    {
        var sum = 0;
        for (var at = 0; at < header.Length; at += 2)
            sum += ReadUInt16BigEndian(header[at..]);
        return (ushort)~(sum % ushort.MaxValue);
    }
}
