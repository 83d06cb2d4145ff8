using static System.Buffers.Binary.BinaryPrimitives;

namespace Wavegraph.Formats;

/// <summary>Finds the UDP datagram under a packet's link and IP headers. Checksums are not checked, since network cards fill them in late.</summary>
internal static class UdpLayers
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

    /// <summary>The datagram, or null for any other packet. Its payload is a part of the packet, not a copy.</summary>
    public static Datagram? Unwrap(int linkType, ReadOnlyMemory<byte> packet)
    {
        if (IpStart(linkType, packet.Span) is not { } ip || ip >= packet.Length || UdpStart(packet.Span[ip..]) is not { } start)
            return null;
        if (packet.Length < ip + start + UdpHeader)
            return null;

        // Links pad their packets, so the size comes from the UDP header.
        var udp = packet[(ip + start)..];
        var length = Math.Clamp(ReadUInt16BigEndian(udp.Span[4..]), UdpHeader, udp.Length);
        return new(ReadUInt16BigEndian(udp.Span[2..]), udp[UdpHeader..length]);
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

    // Only the first fragment of an IPv4 packet has a UDP header.
    private static int? UdpStart(ReadOnlySpan<byte> ip) =>
        (ip[0] >> 4, 4 * (ip[0] & 15)) switch
        {
            (4, >= IpV4Header and var size) when ip.Length > IpV4Header && ip[9] == Udp && (ReadUInt16BigEndian(ip[6..]) & 0x1FFF) == 0 =>
                size,
            (6, _) when ip.Length > IpV6Header && ip[6] == Udp => IpV6Header,
            _ => null,
        };
}
