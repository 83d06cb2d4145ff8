using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Formats;

/// <summary>Finds the UDP datagram under a packet's link and IP headers. Checksums are not checked, since network cards fill them in late.</summary>
internal sealed class UdpLayers
{
    // Link types, as numbered at tcpdump.org/linktypes.html.
    public const int BsdLoopback = 0,
        Ethernet = 1,
        RawIp = 101,
        OpenBsdLoopback = 108,
        LinuxCooked = 113,
        RawIpV4 = 228,
        RawIpV6 = 229,
        LinuxCooked2 = 276;

    public const int Udp = 17,
        IpV4Header = 20,
        UdpHeader = 8;

    private const int IpV6Header = 40;

    // The datagram whose IPv4 fragments are arriving. One sender's come in order.
    private readonly List<byte> joined = [];
    private ushort joinedId;

    /// <summary>The datagram that a packet is or completes, or null. A whole packet's payload is a part of it, not a copy.</summary>
    public Datagram? Unwrap(int linkType, ReadOnlyMemory<byte> packet, out bool isFragment)
    {
        isFragment = false;
        if (IpStart(linkType, packet.Span) is not { } start || start >= packet.Length || UdpStart(packet.Span[start..]) is not { } header)
            return null;
        var ip = packet.Span[start..];
        if (ip.Length < header)
            return null;
        var (offset, hasMore) = ip[0] >> 4 == 4 ? (8 * (ReadUInt16BigEndian(ip[6..]) & 0x1FFF), (ip[6] & 0x20) != 0) : (0, false);
        if (offset == 0 && !hasMore)
            return Parse(packet[(start + header)..]);

        var (id, length) = (ReadUInt16BigEndian(ip[4..]), ReadUInt16BigEndian(ip[2..]));
        if (offset == 0)
            joined.Clear();
        else if (offset != joined.Count || id != joinedId)
            return null;
        joined.AddRange(ip[header..Math.Clamp(length, header, ip.Length)]);
        (joinedId, isFragment) = (id, true);
        if (hasMore && length <= ip.Length)
            return null;
        var whole = Parse(joined.ToArray());
        joined.Clear();
        return whole;
    }

    private static Datagram? Parse(ReadOnlyMemory<byte> udp)
    {
        if (udp.Length < UdpHeader)
            return null;

        // Links pad their packets, so the size comes from the UDP header.
        var sent = ReadUInt16BigEndian(udp.Span[4..]);
        return new(ReadUInt16BigEndian(udp.Span[2..]), udp[UdpHeader..Math.Clamp(sent, UdpHeader, udp.Length)])
        {
            IsCut = sent > udp.Length,
        };
    }

    private static int? IpStart(int linkType, ReadOnlySpan<byte> packet) =>
        linkType switch
        {
            RawIp or RawIpV4 or RawIpV6 => 0,
            BsdLoopback or OpenBsdLoopback => 4,
            Ethernet => AfterEtherType(packet, 12, 14),
            LinuxCooked => AfterEtherType(packet, 14, 16),
            LinuxCooked2 => AfterEtherType(packet, 0, 20),
            _ => null,
        };

    private static int? AfterEtherType(ReadOnlySpan<byte> packet, int typeAt, int end)
    {
        const int IpV4 = 0x0800,
            IpV6 = 0x86DD,
            Vlan = 0x8100,
            OuterVlan = 0x88A8;
        for (; end <= packet.Length; (typeAt, end) = (end + 2, end + 4))
        {
            var type = ReadUInt16BigEndian(packet[typeAt..]);
            if (type is not (Vlan or OuterVlan))
                return type is IpV4 or IpV6 ? end : null;
        }

        return null;
    }

    private static int? UdpStart(ReadOnlySpan<byte> ip) =>
        (ip[0] >> 4, 4 * (ip[0] & 15)) switch
        {
            (4, >= IpV4Header and var size) when ip.Length > IpV4Header && ip[9] == Udp => size,
            (6, _) when ip.Length > IpV6Header && ip[6] == Udp => IpV6Header,
            _ => null,
        };
}
