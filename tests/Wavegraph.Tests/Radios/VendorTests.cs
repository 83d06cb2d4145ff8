using System.IO.Compression;
using System.Numerics;
using System.Text;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Radios;

public sealed class VendorTests : IDisposable
{
    private const double Tone = 312.5e3;

    private readonly Scratch scratch = new();

    public static TheoryData<string> Formats => ["atheros", "nexmon", "esp32", "feitcsi", "picoscenes"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_published_sample_reads_to_its_expected_values(string format) =>
        Assert.All(Directory.GetFiles(Needs.Shared($"captures/{format}"), "*.expected.json"), path =>
        {
            var expected = JObject.Parse(File.ReadAllText(path));
            var read = Inputs.Packets(path[..^".expected.json".Length]);

            // The expected values count each Nexmon datagram as a packet.
            var packets = read
                .Messages.Select(packet => packet.Value)
                .SelectMany(packet =>
                    format != "nexmon"
                        ? [packet]
                        : Enumerable
                            .Range(0, packet.Csi.Links)
                            .Where(row => !packet.Csi.IsLost(row))
                            .Select(row =>
                                packet with
                                {
                                    Antennas = [0],
                                    Csi = CsiFrame.Create(1, packet.Csi.Subcarriers, (_, bin) => packet.Csi[row, bin]),
                                }
                            )
                )
                .ToList();
            var values = packets
                .SelectMany(packet =>
                    Enumerable.Range(0, packet.Csi.Real.Length).Select(i => new Complex(packet.Csi.Real[i], packet.Csi.Imaginary[i]))
                )
                .ToList();
            var size = (double)expected["sum_abs"]!;

            // The expected values take an AX200's first integer for the real part, which mirrors the phase.
            var (re, im) = format == "feitcsi" || path.Contains("ax200") ? ("im", "re") : ("re", "im");

            Assert.Equal((int)expected["packet_count"]!, packets.Count);
            Assert.Equal((long)expected["other_records"]!, read.Counts["otherRecords"]);
            Assert.Equal(expected["rejected_lines"]?.Count() ?? 0, read.Counts.GetValueOrDefault("damagedLines"));
            Assert.Equal(size, values.Sum(z => z.Magnitude), 1e-8 * size);
            Assert.Equal((double)expected[$"sum_{re}"]!, values.Sum(z => z.Real), 1e-8 * size);
            Assert.Equal((double)expected[$"sum_{im}"]!, values.Sum(z => z.Imaginary), 1e-8 * size);
            Assert.Equal(1, packets[0].Clock * (path.Contains("usrp") ? 1e9 : 1e6) / (double)expected["timestamp"]!["first"]!, 1e-12);
            Assert.All(expected["macs"]?.Cast<JProperty>() ?? [], mac =>
                Assert.Equal((int)mac.Value, packets.Count(packet => packet.Sender == Convert.ToInt64(mac.Name.Replace(":", ""), 16)))
            );
            Assert.All(expected["samples"]!, sample =>
            {
                var packet = packets[(int)sample["packet"]!];
                Assert.Equal(
                    new((float)sample[re]!, (float)sample[im]!),
                    packet.Csi[(int)sample["rx"]! * packet.Streams + (int)sample["tx"]!, (int)sample["subcarrier"]!]
                );
            });
        });

    // The spectra of the first three show frames of 20, 40 and 20 MHz.
    [Theory]
    [InlineData("nexmon/bcm4339_80mhz_3streams.pcap", 200, 3, 52)]
    [InlineData("nexmon/bcm43455c0_80mhz_rssi.pcap", 566, 1, 104)]
    [InlineData("nexmon/bcm43455c0_40mhz_rssi.pcap", 81, 1, 52)]
    [InlineData("nexmon/bcm43455c0_20mhz.pcap", 1095, 1, 55)]
    [InlineData("esp32/tool_host_timestamp_mixed_len.csv", 500, 1, 52)]
    [InlineData("esp32/tool_passive_stbc.csv", 60, 1, 51)]
    [InlineData("picoscenes/ax200.csi", 885, 2, 48)]
    public void Frames_of_published_samples_hold_the_usable_subcarriers(string file, int frames, int links, int subcarriers)
    {
        var read = Inputs.Read<CsiFrame>("frames", Needs.Shared($"captures/{file}"), null, "source.sender=all");

        Assert.Equal((frames, (links, subcarriers)), (read.Messages.Count, read.Header.GetFrameShape()));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_reads_alike_gzipped_and_gives_its_whole_packets_when_cut(string format)
    {
        var file = VendorFiles.Of(format, 5);
        using var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionLevel.Fastest))
            gzip.Write(file);

        var cut = Read(file[..^100]);

        Assert.Equal(
            Enumerable.Range(0, 5).Select(packet => new Complex(9 + packet, -9)),
            Read(zipped.ToArray()).Messages.Select(packet => packet.Value.Csi[0, 9])
        );
        Assert.Equal((4, 1), (cut.Messages.Count, cut.Notes.Count));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_that_was_cut_or_changed_gives_frames_or_a_clear_error(string format) =>
        Mutations.Survive(VendorFiles.Of(format, 3), bytes =>
            Assert.InRange(Inputs.Frames(scratch.Write("capture", bytes)).Messages.Count, 1, 4)
        );

    [Theory]
    [InlineData(128, 0, 0, "legacy", -26, 26, 51, 2437)]
    [InlineData(384, 0, 0, "ht", -28, 28, 56, 2437)]
    [InlineData(384, 2, 1, "legacy", 6, 58, 52, 2427)]
    [InlineData(384, 2, 1, "ht", -58, 58, 114, 2427)]
    [InlineData(376, 1, 0, "ht", -60, -4, 56, 2447)]
    [InlineData(612, 1, 1, "ht", -58, 58, 114, 2447)]
    public void An_ESP32_line_is_mapped_by_its_fields(
        int values,
        int secondary,
        int wide,
        string field,
        int lowest,
        int highest,
        int count,
        int carrierMHz
    )
    {
        var packet = Read(Encoding.ASCII.GetBytes(VendorFiles.Esp32Line(0, values, secondary, wide)), $"source.field={field}")
            .Messages[0]
            .Value;

        var usable = packet.OffsetsHz.Where((_, bin) => packet.IsUsable(bin)).ToList();
        Assert.Equal(
            (lowest * Tone, highest * Tone, count, carrierMHz * 1e6),
            (usable.Min(), usable.Max(), usable.Count, packet.CarrierHz)
        );
    }

    [Theory]
    [InlineData("latin1")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void ESP32_lines_are_found_among_boot_text_and_broken_lines(string encoding)
    {
        var text =
            "rst:0x1 \0\u00ff boot\r\n[12:00] "
            + $"{VendorFiles.Esp32Line(0)}{VendorFiles.Esp32Line(1).Insert(200, "\u001b[0;31mE (5) wifi\u001b[0m")}"
            + $"CSI_DATA,0,9,0,none,02:00:00:00:00:07,-53,11,1,0,0,1,1,0,0,0,0,-96,0,11,0,5000,0,47,0,0,0,104,0,{Convert.ToBase64String([.. Enumerable.Repeat<byte>(254, 104)])}\r\n"
            + "CSI_DATA,3,02:00:00:00:00:07,-40,11,-96,8,20,6,7500,47,0,4,0,\"[1,-900,3,4]\"";

        var read = Read([.. Encoding.GetEncoding(encoding).Preamble, .. Encoding.GetEncoding(encoding).GetBytes(text)]);

        Assert.Equal([new(0, 0), new(-2, -2), new(-900, 1)], read.Messages.Select(packet => packet.Value.Csi[0, 0]));
        Assert.Equal(1, read.Counts["damagedLines"]);
    }

    [Theory]
    [InlineData("", ";")]
    [InlineData("", "\t")]
    [InlineData("\"", "\",\"")]
    public void ESP32_lines_survive_a_spreadsheet(string quote, string separator)
    {
        var parts = VendorFiles.Esp32Line(2).Split(",\"");

        var read = Read(Encoding.ASCII.GetBytes($"title\n{quote}{parts[0].Replace(",", separator)}{separator}{parts[1]}"));

        Assert.Equal(new(11, -9), Assert.Single(read.Messages).Value.Csi[0, 9]);
    }

    [Theory]
    [InlineData("as it is", ",")]
    [InlineData("reversed", ",")]
    [InlineData("sorted", ";")]
    [InlineData("rate before rssi", ",")]
    [InlineData("only what is needed", "\t")]
    public void ESP32_columns_are_read_by_their_header_in_any_order(string order, string separator)
    {
        var names = (
            "type,id,mac,rssi,rate,sig_mode,mcs,bandwidth,smoothing,not_sounding,aggregation,stbc,fec_coding,sgi,noise_floor,ampdu_cnt,"
            + "channel,secondary_channel,local_timestamp,ant,sig_len,rx_state,len,first_word,data"
        ).Split(',');
        var all = Enumerable.Range(0, names.Length);
        int[] columns = order switch
        {
            "reversed" => [.. all.Reverse()],
            "sorted" => [.. all.OrderBy(column => names[column], StringComparer.Ordinal)],
            "rate before rssi" => [0, 1, 2, 4, 3, .. all.Skip(5)],
            "only what is needed" => [18, 24, 2, 3, 16, 17, 7, 23],
            _ => [.. all],
        };
        string Row(string index, string[] fields) =>
            string.Join(separator, columns.Select(column => fields[column]).Prepend(index)) + "\r\n";
        var rows = Enumerable
            .Range(0, 4)
            .Select(packet =>
                Row($"{packet}", VendorFiles.Esp32Line(packet, 384, secondary: 2, wide: 1).TrimEnd().Split(',', names.Length))
            )
            .Select((row, packet) => packet == 3 ? row.Replace("[0,", "[0,x") : row);
        var file = Encoding.UTF8.GetBytes(
            "\uFEFFMy walk\r\n" + Row("", [.. names.Select(name => name.ToUpperInvariant())]) + string.Concat(rows)
        );

        var read = Read(file, "source.field=ht");

        Assert.Equal([0, 2.5, 5], read.Messages.Select(packet => Math.Round(1000 * packet.Time, 6)));
        Assert.Equal([new(9, -9), new(10, -9), new(11, -9)], read.Messages.Select(packet => packet.Value.Csi[0, 9]));
        var first = read.Messages[0].Value;
        Assert.Equal(
            (-57, 2427e6, 0x020000000007, 114),
            (first.PowerDbm, first.CarrierHz, first.Sender, Enumerable.Range(0, 192).Count(first.IsUsable))
        );
        Assert.Equal(1, read.Counts["damagedLines"]);
        Mutations.Survive(file, bytes => Read(bytes), trials: 40);
    }

    [Theory]
    [InlineData(":07,-57,", ":07,-57.0,", null)]
    [InlineData("CSI_DATA,", "mine,", null)]
    [InlineData(",9,", ", ... ,", "looks like an ESP32 log")]
    public void ESP32_lines_that_another_program_saved_are_read_or_refused_with_the_cause(string own, string saved, string? words)
    {
        var file = Encoding.ASCII.GetBytes(Encoding.ASCII.GetString(VendorFiles.Of("esp32", 3)).Replace(own, saved));

        if (words is null)
            Assert.Equal([-57, -57, -57], Read(file).Messages.Select(packet => packet.Value.PowerDbm));
        else
            Assert.Contains(words, Assert.Throws<InputException>(() => Read(file)).Message);
    }

    [Fact]
    public void Boards_that_differ_by_a_spoilt_first_word_share_the_other_subcarriers()
    {
        scratch.Write("a.csv", VendorFiles.Of("esp32", 3));
        scratch.Write("b.csv", Encoding.ASCII.GetString(VendorFiles.Of("esp32", 3)).Replace(",128,1,", ",128,0,"));
        var site = """
            { "carrierHz": 2.4e9, "area": { "x": [0, 5], "y": [0, 5] }, "transmitters": [[0, 0]], "receivers": [[1, 0], [2, 0]],
              "radios": [{ "receivers": [0], "capture": "a.csv" }, { "receivers": [1], "capture": "b.csv" }] }
            """;

        var frame = Inputs.Frames(scratch.Write("site.json", site)).Messages[0].Value;

        Assert.Equal(51, frame.Subcarriers);
        Assert.Equal(frame.RealOf(0), frame.RealOf(1));
    }

    [Fact]
    public void Nexmon_datagrams_join_into_packets_and_a_missing_one_is_lost()
    {
        (int Packet, int Core, int Stream)[] sent = [(0, 0, 0), (0, 0, 1), (0, 2, 1), (0, 0, 0), (1, 0, 0)];

        var read = Read(VendorFiles.Pcap(sent.Select(part => VendorFiles.Nexmon(part.Packet, part.Core, part.Stream))));

        var first = read.Messages[0].Value;
        Assert.Equal((3, 5, -52, 5.21e9), (read.Messages.Count, read.Counts["datagrams"], first.PowerDbm, first.CarrierHz));
        Assert.Equal([0, 2], first.Antennas);
        Assert.Equal([false, false, true, false], Enumerable.Range(0, 4).Select(first.Csi.IsLost));
    }

    [Fact]
    public void Nexmon_datagrams_read_from_pcapng_as_they_do_from_pcap()
    {
        var payloads = Enumerable.Range(0, 6).Select(i => VendorFiles.Nexmon(i / 2, core: i % 2)).Prepend([1, 2, 3]).ToList();

        var (old, next) = (Read(VendorFiles.Pcap(payloads)), Read(VendorFiles.PcapNg(payloads)));

        Assert.Equal((3, 6, 1), (next.Messages.Count, next.Counts["datagrams"], next.Counts["otherRecords"]));
        Assert.Equal(new(11, -9), next.Messages[2].Value.Csi[1, 9]);
        Assert.All(old.Messages.Zip(next.Messages), pair =>
        {
            Assert.Equal(pair.First.Value.WallClock, pair.Second.Value.WallClock, 2e-6);
            Assert.Equal(pair.First.Value.Csi.Real, pair.Second.Value.Csi.Real);
        });
        Mutations.Survive(VendorFiles.PcapNg(payloads), bytes => Read(bytes), trials: 100);
    }

    [Fact]
    public void An_unknown_Nexmon_chip_can_be_named()
    {
        var file = VendorFiles.Pcap([VendorFiles.Nexmon(0, chip: 77)]);

        Assert.Contains("source.chip", Assert.Throws<InputException>(() => Read(file)).Message);
        Assert.Contains("bcm4358, bcm4366c0", Assert.Throws<InputException>(() => Read(file, "source.chip=pi")).Message);
        Assert.All(["43455c0", "BCM43455C0"], name =>
            Assert.Equal(new(9, -9), Read(file, $"source.chip={name}").Messages[0].Value.Csi[0, 9])
        );
    }

    [Fact]
    public void Packets_can_be_chosen_by_sender_and_by_shape()
    {
        var file = VendorFiles.Pcap([
            VendorFiles.Nexmon(0),
            VendorFiles.Nexmon(1, sender: 8),
            VendorFiles.Nexmon(2),
            VendorFiles.Nexmon(2, core: 1),
        ]);

        Assert.Equal([0, 2], Read(file, "source.sender=02:00:00:00:00:07").Messages.Select(packet => packet.Value.Sequence!.Value));
        Assert.Equal(2, Assert.Single(Read(file, "source.shape=1x2x256").Messages).Value.Sequence);
        Assert.Contains("1x1x256 from 02:00:00:00:00:08", Assert.Throws<InputException>(() => Read(file, "source.shape=3x3x30")).Message);
        Assert.Contains("several senders", Assert.Single(Inputs.Frames(scratch["capture"]).Warnings));
    }

    private Played<CsiPacket> Read(byte[] file, params string[] settings) =>
        Inputs.Read<CsiPacket>("packets", scratch.Write("capture", file), null, settings);
}
