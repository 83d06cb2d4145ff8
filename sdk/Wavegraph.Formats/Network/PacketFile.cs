using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;

namespace Wavegraph.Formats;

/// <summary>A capture by tcpdump or Wireshark, as pcap or pcapng in either byte order, read once in level memory.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The caller owns the file, and the buffer holds nothing else.")]
public abstract class PacketFile
{
    /// <summary>A record that claims to be longer than this is damaged.</summary>
    private protected const int LongestRecord = 16 << 20;

    private readonly BufferedStream stream;

    private protected PacketFile(Stream file) => stream = new(file, 256 << 10);

    /// <summary>How many packets so far were no UDP datagrams.</summary>
    public long OtherPackets { get; private set; }

    /// <summary>The length of a last record that is cut short, as it is when the capture tool was killed.</summary>
    public long TrailingBytes { get; private set; }

    /// <summary>How much was skipped, from records that made no sense to the next that did.</summary>
    public long DamagedBytes { get; private set; }

    private protected bool IsBigEndian { get; set; }

    /// <summary>Whether a file that starts so is pcap or pcapng.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head) => Pcap.StartsAt(head) || PcapNg.StartsAt(head);

    /// <summary>Starts on a file whose head <see cref="Recognises"/> accepts.</summary>
    public static PacketFile Open(Stream file, ReadOnlySpan<byte> head) => PcapNg.StartsAt(head) ? new PcapNg(file) : new Pcap(file);

    /// <summary>The UDP datagrams, each with the capturing machine's time in seconds since 1970, which may step back.</summary>
    public IEnumerable<Timed<Datagram>> Datagrams()
    {
        var layers = new UdpLayers();
        foreach (var (time, linkType, bytes) in Packets())
        {
            if (layers.Unwrap(linkType, bytes, out var isFragment) is { } datagram)
                yield return new(time, datagram);
            else if (!isFragment)
                OtherPackets++;
        }
    }

    private protected abstract IEnumerable<(double Time, int LinkType, ReadOnlyMemory<byte> Bytes)> Packets();

    /// <summary>Fills the buffer, unless the file ends first. <paramref name="taken"/> bytes of the record in hand are read already.</summary>
    private protected bool TryRead(Span<byte> buffer, int taken = 0)
    {
        var read = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        if (read < buffer.Length)
            TrailingBytes = taken + read;
        return read == buffer.Length;
    }

    /// <summary>Slides a header that makes no sense along the file until it does, and says whether that came before the end.</summary>
    private protected bool Resume(byte[] header, Func<bool> makesSense)
    {
        while (stream.ReadByte() is >= 0 and var next)
        {
            header.AsSpan(1).CopyTo(header);
            header[^1] = (byte)next;
            DamagedBytes++;
            if (makesSense())
                return true;
        }

        DamagedBytes += header.Length;
        return false;
    }

    private protected ushort UInt16(ReadOnlySpan<byte> bytes, int at) =>
        IsBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]) : BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]);

    private protected uint UInt32(ReadOnlySpan<byte> bytes, int at) =>
        IsBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes[at..]) : BinaryPrimitives.ReadUInt32LittleEndian(bytes[at..]);
}
