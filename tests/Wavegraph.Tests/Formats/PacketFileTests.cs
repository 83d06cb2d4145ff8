using System.Text.Json.Nodes;
using CsCheck;
using Wavegraph.Formats;

namespace Wavegraph.Tests.Formats;

public class PacketFileTests
{
    private const string Udp = "1111 157C 000B 0000 AABBCC";
    private const string IpV4 = "4500001F 00004000 40110000 7F000001 7F000001" + Udp;
    private const string IpV6 = "60000000 000B1140 00000000000000000000000000000001 00000000000000000000000000000001" + Udp;
    private const string Macs = "FFFFFFFFFFFF 020000000001";

    [Theory]
    [InlineData(101, IpV4)]
    [InlineData(229, IpV6)]
    [InlineData(0, "02000000" + IpV4)]
    [InlineData(1, Macs + "0800" + IpV4 + "00000000")]
    [InlineData(1, Macs + "86DD" + IpV6)]
    [InlineData(1, Macs + "88A8 0001 8100 0002 0800" + IpV4)]
    [InlineData(113, "0001 0001 0006 0200000000010000 0800" + IpV4)]
    [InlineData(276, "0800 0000 00000002 0001 01 06 0200000000010000" + IpV4)]
    [InlineData(101, "46000023 00000000 40110000 7F000001 7F000001 01010101" + Udp)]
    public void The_datagram_is_found_under_every_link_layer(int linkType, string packet)
    {
        var datagram = new UdpLayers().Unwrap(linkType, Bytes(packet), out _);

        Assert.Equal((5500, "AABBCC"), (datagram!.Port, Convert.ToHexString(datagram.Payload.Span)));
    }

    [Theory]
    [InlineData(1, Macs + "0806" + IpV4)]
    [InlineData(101, "4500001F 00004000 40060000 7F000001 7F000001" + Udp)]
    [InlineData(101, "4500001F 000000B9 40110000 7F000001 7F000001" + Udp)]
    [InlineData(127, IpV4)]
    public void Other_protocols_and_later_fragments_are_no_datagrams(int linkType, string packet) =>
        Assert.Null(new UdpLayers().Unwrap(linkType, Bytes(packet), out _));

    [Theory]
    [InlineData("D4C3B2A1 02000400 0000000000000000 FFFF0000 65000000 07000000 20A10700 1F000000 1F000000" + IpV4)]
    [InlineData("A1B23C4D 00020004 0000000000000000 0000FFFF 00000065 00000007 1DCD6500 0000001F 0000001F" + IpV4)]
    [InlineData(
        "0A0D0D0A 1C000000 4D3C2B1A 01000000 FFFFFFFFFFFFFFFF 1C000000"
            + "01000000 14000000 65000000 00000000 14000000"
            + "05000000 0C000000 0C000000"
            + "06000000 40000000 00000000 00000000 E0707200 1F000000 1F000000"
            + IpV4
            + "00 40000000"
    )]
    [InlineData(
        "0A0D0D0A 0000001C 1A2B3C4D 00010000 FFFFFFFFFFFFFFFF 0000001C"
            + "00000001 00000014 00010000 00000000 00000014"
            + "00000001 0000002C 00650000 00000000 0009 0001 81000000 000E 0008 0000000000000005 00000000 0000002C"
            + "00000006 00000040 00000001 00000000 00000005 0000001F 0000001F"
            + IpV4
            + "00 00000040"
    )]
    public void Both_containers_are_read_in_both_byte_orders_and_any_time_unit(string hex)
    {
        var (time, datagram) = Assert.Single(Open(Bytes(hex)).Datagrams());

        Assert.Equal(7.5, time, 1e-9);
        Assert.Equal(Bytes("AABBCC"), datagram.Payload.ToArray());

        // Whatever a byte becomes, reading ends and gives no more than there is.
        Gen.Select(Gen.Int[12, Bytes(hex).Length - 1], Gen.Byte)
            .Sample(
                (at, value) =>
                {
                    var damaged = Bytes(hex);
                    damaged[at] = value;
                    return Open(damaged).Datagrams().Count() <= 1;
                },
                seed: "0000000000001",
                iter: 500,
                threads: 1
            );
    }

    [Fact]
    public void A_cut_and_a_damaged_file_give_their_whole_packets()
    {
        var stream = new MemoryStream();
        var writer = new PcapWriter(stream);
        for (var i = 0; i < 3; i++)
            writer.Write(i + 0.25, new(5500, new byte[6]));
        const int Record = 16 + 28 + 6;
        var damaged = stream.ToArray();
        damaged[24 + Record + 11] = 0x7F;
        var (cut, broken) = (Open(stream.ToArray()[..^5]), Open(damaged));

        Assert.Equal([0.25, 1.25], cut.Datagrams().Select(datagram => datagram.Time));
        Assert.Equal([0.25, 2.25], broken.Datagrams().Select(datagram => datagram.Time));
        Assert.Equal((Record - 5, Record), (cut.TrailingBytes, broken.DamagedBytes));
    }

    [Fact]
    public void Real_captures_have_their_known_counts_and_times()
    {
        foreach (var path in Directory.GetFiles(Needs.Shared("captures/nexmon"), "*.pcap"))
        {
            var expected = JsonNode.Parse(File.ReadAllText(path + ".expected.json"))!;
            var datagrams = Open(File.ReadAllBytes(path)).Datagrams().Where(datagram => datagram.Value.Port == 5500).ToList();

            Assert.Equal((int)expected["packet_count"]!, datagrams.Count);
            Assert.Equal((double)expected["timestamp"]!["last"]! / 1e6, datagrams[^1].Time, 1e-6);
            Assert.All(datagrams, datagram => Assert.True(datagram.Value.Payload.Length % 256 is 18 or 44));
        }
    }

    [Theory]
    [InlineData("udp://127.0.0.1")]
    [InlineData("udp://127.0.0.1:70000")]
    [InlineData("udp://:5500")]
    [InlineData("127.0.0.1:5500")]
    public void A_wrong_address_is_refused(string text) =>
        Assert.Contains("as in udp://127.0.0.1:5500", Assert.Throws<InputException>(() => UdpAddress.Parse(text)).Message);

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    private static PacketFile Open(byte[] bytes)
    {
        Assert.True(PacketFile.Recognises(bytes));
        return PacketFile.Open(new MemoryStream(bytes), bytes);
    }
}
