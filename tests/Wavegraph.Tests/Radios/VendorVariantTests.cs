using System.Numerics;
using System.Text;

namespace Wavegraph.Tests.Radios;

/// <summary>The newer chips, versions and forks of the capture tools, laid out as their own sources have them.</summary>
public sealed class VendorVariantTests : IDisposable
{
    private const double Tone = 312.5e3;

    private readonly Scratch scratch = new();

    // Each field is its subcarriers' numbers in stored order, with 0 for a null.
    public static TheoryData<string, int[], int[], double> Esp32Layouts =>
        new()
        {
            { "C5 legacy", Centred(1, 26, 53), Used(1, 26), Tone },
            { "C5 legacy, as the guide has it", [.. Centred(1, 26, 53)[26..], .. Centred(1, 26, 53)[..26]], Used(1, 26), Tone },
            { "C5 HT", Centred(1, 28, 57), Used(1, 28), Tone },
            { "C5 STBC", [.. Centred(1, 28, 57), .. Centred(1, 28, 57)], Used(1, 28), Tone },
            { "C5 40 MHz", Centred(2, 58, 117), Used(2, 58), Tone },
            { "C5 HE", Centred(2, 122, 245), Used(2, 122), Tone / 4 },
            { "C6 legacy", Centred(1, 26, 64), Used(1, 26), Tone },
            { "C6 HT", Centred(1, 28, 64), Used(1, 28), Tone },
            { "C6 40 MHz", Centred(2, 58, 128), Used(2, 58), Tone },
            { "C6 40 MHz STBC", [.. Centred(2, 58, 128), .. Centred(2, 58, 128)], Used(2, 58), Tone },
            { "C6 HE", Centred(2, 122, 256), Used(2, 122), Tone / 4 },
            { "esp-radar HT", [.. Used(1, 26), .. Used(1, 28)], Used(1, 28), Tone },
            { "esp-radar 40 MHz", [.. Used(1, 26), .. Used(2, 58).Except([-30, 30])], [.. Used(2, 58).Except([-30, 30])], Tone },
            { "esp-radar HE", Used(2, 122), Used(2, 122), Tone / 4 },
        };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Esp32Layouts))]
    public void Each_subcarrier_of_a_newer_ESP32_gets_its_own_frequency(string layout, int[] stored, int[] used, double spacing)
    {
        var line = NewChipLine([.. stored.SelectMany(number => new[] { number == 0 ? 0 : 100, number })]);

        var read = Inputs.Read<CsiFrame>("frames", scratch.Write(layout, line), null, "source.field=ht");

        Assert.Equal(used.Select(number => number * spacing), read.Header.Axes[^1].Values);
        Assert.Equal(used.Select(number => (float)number), read.Messages[0].Value.Real.ToArray());
        Assert.DoesNotContain(read.Warnings, warning => warning.Contains("unknown layout"));
    }

    [Fact]
    public void The_bytes_of_twelve_bit_words_are_joined()
    {
        int[] words = [.. Enumerable.Range(0, 52).Select(i => 77 * i - 2000), 0];

        var packet = Packets(Encoding.ASCII.GetBytes(NewChipLine([.. words.SelectMany(word => new[] { (sbyte)word, word >> 8 & 15 })])))[0];

        Assert.Equal(
            (26, new Complex(-1923, -2000), new Complex(1927, 1850)),
            (packet.Csi.Subcarriers, packet.Csi[0, 0], packet.Csi[0, 25])
        );
    }

    [Fact]
    public void Bins_that_are_zero_throughout_are_no_part_of_the_frames()
    {
        var lines = Enumerable
            .Range(0, 30)
            .Select(packet => VendorFiles.Esp32Line(packet, packet / 100.0, bin => bin == 7 || (bin == 9 && packet < 29) ? 0 : 40));

        var band = Inputs.Frames(scratch.Write("log", string.Concat(lines))).Header.Axes[^1].Values;

        Assert.Equal(Used(1, 26).Except([1, 7]).Select(number => number * Tone), band);
    }

    // 802.11n turns the upper half of 40 MHz by +90 degrees, and every radio shows that.
    [Theory]
    [InlineData("feitcsi/ht40_2452.csi")]
    [InlineData("intel5300/ht40_2x3.dat")]
    [InlineData("esp32/espcsi_ht40.csv")]
    public void No_radio_s_phase_is_mirrored(string file)
    {
        var read = Inputs.Read<CsiFrame>("frames", Needs.Shared($"captures/{file}"), null, "source.field=ht");
        var (band, turn) = (read.Header.Axes[^1].Values, Complex.Zero);
        var above = band.Count(offset => offset < 0);

        foreach (
            var (frame, link) in read.Messages.SelectMany(frame =>
                Enumerable.Range(0, frame.Value.Links).Select(link => (frame.Value, link))
            )
        )
        {
            var slope = (frame[link, above + 1] * Complex.Conjugate(frame[link, above])).Phase / (band[above + 1] - band[above]);
            turn +=
                frame[link, above]
                * Complex.Conjugate(frame[link, above - 1])
                / Complex.FromPolarCoordinates(1, slope * (band[above] - band[above - 1]));
        }

        Assert.InRange(double.RadiansToDegrees(turn.Phase), 60, 120);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(7)]
    public void A_software_radio_s_floats_are_read_with_the_system_s_time(int version)
    {
        var file = PicoScenes(version);

        var packet = Assert.Single(Packets(file));

        Assert.Equal((new Complex(1.5, -2), 1.7e9, -40, -90), (packet.Csi[0, 1], packet.WallClock, packet.PowerDbm, packet.NoiseDbm));
        Assert.Equal([-Tone, Tone], packet.OffsetsHz);
        Mutations.Survive(file, bytes => Packets(bytes), trials: 60);
    }

    [Theory]
    [InlineData(101, 4)]
    [InlineData(101, 26)]
    [InlineData(0xA6DC, 100)]
    public void A_Nexmon_fork_s_trailing_bytes_are_no_values(int chip, int extra)
    {
        var packet = Assert.Single(
            Packets(
                VendorFiles.Pcap([
                    [.. VendorFiles.Nexmon(0, chip: chip), .. new byte[extra]],
                ])
            )
        );

        Assert.Equal((256, new Complex(9, -9)), (packet.Csi.Subcarriers, packet.Csi[0, 9]));
    }

    [Fact]
    public void The_extractor_of_2018_and_the_other_id_of_the_4366_are_known()
    {
        byte[] early = [0x11, 0x11, 0x11, 0x11, .. new byte[10], .. VendorFiles.Nexmon(0)[18..^4]];

        Assert.Equal(new(54, -54), Packets(VendorFiles.Pcap([early]))[0].Csi[0, 254]);
        Assert.Equal(
            Packets(VendorFiles.Pcap([VendorFiles.Nexmon(0, chip: 106)]))[0].Csi.Real,
            Packets(VendorFiles.Pcap([VendorFiles.Nexmon(0, chip: 0xE834)]))[0].Csi.Real
        );
    }

    [Fact]
    public void A_datagram_of_160_MHz_is_joined_from_its_IP_fragments()
    {
        byte[] payload = [.. VendorFiles.Nexmon(0), .. VendorFiles.Nexmon(1)[18..]];
        payload[15] = 0xE8;
        var whole = VendorFiles.Pcap([payload]);
        byte[] Fragment(int offset, int length, int more)
        {
            byte[] ip = [.. whole[40..60], .. whole.AsSpan(60 + offset, length)];
            (ip[2], ip[3], ip[6], ip[7]) = ((byte)(ip.Length >> 8), (byte)ip.Length, (byte)(more << 5), (byte)(offset / 8));
            return [.. whole[24..32], .. BitConverter.GetBytes(ip.Length), .. BitConverter.GetBytes(ip.Length), .. ip];
        }

        byte[] file = [.. whole[..24], .. Fragment(0, 1480, 1), .. Fragment(0, 1480, 1), .. Fragment(1480, 8 + payload.Length - 1480, 0)];

        Assert.Equal(new(56, -55), Assert.Single(Packets(file)).Csi[0, 511]);
        Mutations.Survive(file, bytes => Packets(bytes), trials: 60);
    }

    [Fact]
    public void Only_a_datagram_that_was_cut_is_blamed_on_the_capture()
    {
        string Refusal(byte[] file) => Assert.Throws<InputException>(() => Packets(file)).Message;
        var cut = VendorFiles.Pcap([VendorFiles.Nexmon(0)])[..(40 + 96)];
        (cut[32], cut[33]) = (96, 0);

        Assert.Contains("tcpdump -s 0", Refusal(cut));
        Assert.DoesNotContain("tcpdump", Refusal(VendorFiles.Pcap([VendorFiles.Nexmon(0)[..700]])));
        Assert.Contains(
            "2 datagrams to UDP port 5500",
            Refusal(
                VendorFiles.Pcap([
                    [1],
                    [2],
                ])
            )
        );
    }

    private static int[] Used(int inner, int outer) =>
        [.. Enumerable.Range(-outer, 2 * outer + 1).Where(number => Math.Abs(number) >= inner)];

    private static int[] Centred(int inner, int outer, int bins) =>
        [.. Enumerable.Range(-bins / 2, bins).Select(number => Math.Abs(number) >= inner && Math.Abs(number) <= outer ? number : 0)];

    private static string NewChipLine(int[] values) =>
        $"CSI_DATA,3,02:00:00:00:00:07,-40,11,-96,8,20,6,7500,47,0,{values.Length},0,\"[{string.Join(',', values)}]\"\n";

    private static byte[] PicoScenes(int version)
    {
        static byte[] Sized(byte[] bytes) => [.. BitConverter.GetBytes(bytes.Length), .. bytes];
        static byte[] Floats(params float[] values) => [.. values.SelectMany(BitConverter.GetBytes)];
        byte[] basics =
        [
            0x34,
            0x12,
            .. new byte[8],
            .. BitConverter.GetBytes(1_700_000_000_000_000_000),
            .. new byte[19],
            .. Floats(-90, -40),
        ];
        byte[] matrix = [.. "BBv2"u8, 1, .. BitConverter.GetBytes(2L), .. "CF C"u8, .. Floats(1, 0, 1.5f, -2)],
            numbers = [255, 255, 1, 0];
        byte[] head =
        [
            0x34,
            0x12,
            0,
            1,
            20,
            0,
            .. BitConverter.GetBytes(5_180_000_000),
            .. new byte[17],
            .. BitConverter.GetBytes(312_500),
        ];
        byte[] csi =
        [
            .. head,
            2,
            0,
            1,
            1,
            0,
            1,
            0,
            0,
            0,
            0,
            .. version == 7 ? [.. Sized(matrix), .. numbers] : Sized([.. numbers, .. matrix]),
        ];
        return Sized([
            .. BitConverter.GetBytes(0x20150315),
            1,
            0,
            2,
            .. Sized([9, .. "RxSBasic\0"u8, 6, 0, .. basics]),
            .. Sized([4, .. "CSI\0"u8, (byte)version, 0, .. csi]),
        ]);
    }

    private List<CsiPacket> Packets(byte[] file) =>
        Inputs.Packets(scratch.Write("capture", file)).Messages.ConvertAll(packet => packet.Value);
}
