using System.IO.Compression;
using Wavegraph.Evaluation.Checks;
using Wavegraph.Formats;
using Wavegraph.Signal.Resampling;
using Wavegraph.Signal.Spectra;
using Wavegraph.Signal.Windows;

namespace Wavegraph.Tests.Radios;

/// <summary>What changes after a stream's start is noticed, and mended where it can be.</summary>
public sealed class WholeStreamTests : IDisposable
{
    private const string OtherSender = "02:00:00:00:00:09";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Frames_keep_to_the_commonest_sender_unless_told_otherwise()
    {
        var path = Log("rx.csv", 1500, packet =>
            Line(packet, packet / 100.0, sender: packet < 20 || packet > 500 && packet % 2 == 0 ? OtherSender : null)
        );

        var frames = Inputs.Frames(path);

        Assert.Equal(981, frames.Messages.Count);
        Assert.Contains("keep to 02:00:00:00:00:07, which sent 981 of its 1500", Assert.Single(frames.Warnings));
        Assert.Equal(519, Inputs.Read<CsiFrame>("frames", path, null, $"source.sender={OtherSender}").Messages.Count);
        Assert.Equal(1500, Inputs.Read<CsiFrame>("frames", path, null, "source.sender=all").Messages.Count);
    }

    [Fact]
    public void Radios_keep_to_the_sender_that_all_of_them_hear()
    {
        var folder = Room((radio, packet) => Line(packet, packet / 100.0, radio, radio == 0 && packet % 3 > 0 ? OtherSender : null));

        Assert.Equal(400, Inputs.Frames(folder).Messages.Count(frame => !frame.Value.IsLost(0)));
    }

    [Fact]
    public void Beacons_before_the_traffic_do_not_set_the_rate_of_a_capture_or_of_its_recording()
    {
        static double TimeOf(int packet) => packet < 450 ? packet / 10.0 : 45 + (packet - 450) / 100.0;
        var header = Sites.WithLinks(1).Header(rate: 10).WithFact(Facts.EvenlySampled, false);

        Assert.Equal(100, Inputs.Frames(Log("rx.csv", 1500, packet => Line(packet, TimeOf(packet)))).Header.Rate);
        Assert.Equal(100, Inputs.Frames(Blocks(header, Enumerable.Range(0, 1500).Select(TimeOf), Sites.Frame(1))).Header.Rate);
    }

    [Fact]
    public void A_rate_that_halves_late_is_not_taken_for_even_and_its_tone_is_read_rightly()
    {
        double[] times = [.. Enumerable.Range(0, 3000).Select(frame => frame < 1500 ? frame / 200.0 : 7.5 + (frame - 1500) / 100.0)];
        scratch.Write("walk/csi.npy", Inputs.Npy(times.Length, 1, 1, (frame, _, _) => Sites.Tone(20, times[frame])));
        scratch.Write("walk/time.npy", Inputs.Npy(NdArray.Of<double>(times)));
        scratch.Write("walk/site.json", Site(1, """ "subcarriers": { "offsetsHz": [0] } """).Replace("100", "200"));
        var frames = Inputs.Frames(scratch["walk"]);
        var (resample, spectra, direct) = (new Resample(), new DopplerSpectra(), new DopplerSpectra());

        Assert.False(frames.Header.Facts[Facts.EvenlySampled]);
        Assert.False(
            Inputs.Frames(Blocks(frames.Header.WithFact(Facts.EvenlySampled), times, Sites.Frame(1))).Header.Facts[Facts.EvenlySampled]
        );
        var even = new NodeTest(resample).Feed(resample.In, frames.Header, frames.Messages).Run();
        var found = new NodeTest(spectra).Feed(spectra.In, even.Header(resample.Out)!, even.Sent(resample.Out)).Run();
        var hertz = found.Header(spectra.Out)!.Axes[1].Values;
        Assert.All(found.Sent(spectra.Out), spectrum =>
            Assert.Equal(20, hertz[System.Numerics.Tensors.TensorPrimitives.IndexOfMax(spectrum.Value.Power.Span)], 0.8)
        );

        // A stream that no one could survey is caught as it flows.
        Assert.Contains(
            "At 7.5",
            Assert.Single(new NodeTest(direct).Feed(direct.In, Sites.WithLinks(1).Header(200), frames.Messages).Run().Warnings)
        );
    }

    [Fact]
    public void Windows_of_uneven_frames_are_even()
    {
        var node = new FrameWindows { Duration = 0.1 };
        var frames = Enumerable
            .Range(0, 400)
            .Where(frame => frame < 200 || frame % 2 == 0)
            .Select(frame => new Timed<CsiFrame>(frame / 100.0, Sites.Frame(frame)));

        var windows = new NodeTest(node)
            .Feed(node.In, Sites.WithLinks(1).Header(100).WithFact(Facts.EvenlySampled, false), frames)
            .Run()
            .Sent(node.Out);

        Assert.Equal(
            Enumerable.Range(0, 390).Select(frame => (double)frame),
            windows.SelectMany(window => window.Value.Frames).Select(frame => Math.Round(frame[0, 0].Real, 3))
        );
        Assert.Equal(3.845, windows[^1].Time, 1e-9);
    }

    [Fact]
    public void A_rate_that_falls_too_low_is_warned_of_with_its_time()
    {
        var node = new RateCheck();
        var frames = Enumerable
            .Range(0, 3200)
            .Select(frame => new Timed<CsiFrame>(frame < 3000 ? frame / 100.0 : 30 + (frame - 3000) / 20.0, Sites.Frame(1)));

        Assert.Contains(
            "20 a second from 30 s on",
            Assert.Single(new NodeTest(node).Feed(node.In, Sites.WithLinks(1).Header(100), frames).Run().Warnings)
        );
    }

    [Fact]
    public void A_frame_that_does_not_fit_its_header_stops_the_run()
    {
        var header = (Sites.WithLinks(2) with { OffsetsHz = [-1, 0, 1] }).Header(100);

        var error = Assert.Throws<InputException>(() => Inputs.Frames(Blocks(header, [0, 0.01], CsiFrame.Create(3, 2, (_, _) => 1))));

        Assert.Contains("is 3 x 2, and its stream's header says 2 x 3", error.Message);
    }

    [Fact]
    public void The_capture_s_channel_overrules_the_site_s()
    {
        var folder = Room((radio, packet) => Line(packet, packet / 100.0, radio), carrier: "5.18e9");

        var frames = Inputs.Frames(folder);

        Assert.Equal(2.437e9, frames.Header.GetSite().CarrierHz);
        Assert.Contains("5180 MHz, and the capture's channel is at 2437 MHz", Assert.Single(frames.Warnings));
        Assert.Equal(
            2.437e9,
            Inputs.Frames(Blocks(frames.Header, [0], frames.Messages[0].Value), scratch["room/site.json"]).Header.GetSite().CarrierHz
        );
    }

    [Theory]
    [InlineData(11, 1140)]
    [InlineData(36, 800)]
    public void A_change_of_channel_is_followed_within_the_band_and_left_out_beyond_it(int channel, int kept)
    {
        var frames = Inputs.Frames(Log("rx.csv", 1200, packet => Line(packet, packet / 100.0, channel: packet < 800 ? 6 : channel)));

        Assert.InRange(frames.Messages.Count, kept, kept + 1);
        Assert.Contains("mostly on the channel at 2437 MHz, and at 8 s", Assert.Single(frames.Warnings));
    }

    [Fact]
    public void Radios_on_different_channels_are_named()
    {
        string RoomOn(int channel) => Room((radio, packet) => Line(packet, packet / 100.0, radio, channel: radio == 1 ? channel : 6));

        Assert.Contains("rx1.csv on 2462 MHz", Assert.Single(Inputs.Frames(RoomOn(11)).Warnings));
        Assert.Contains("rx1.csv on 5180 MHz", Assert.Throws<InputException>(() => Inputs.Frames(RoomOn(36))).Message);
    }

    [Theory]
    [InlineData(700, 1200)]
    [InlineData(300, 800)]
    public void A_radio_that_is_silent_for_long_is_named(int from, int to)
    {
        var folder = Room((radio, packet) => radio == 1 && packet >= from && packet < to ? "" : Line(packet, packet / 100.0, radio));

        Assert.StartsWith("rx1.csv has packets for only 7 s", Assert.Single(Inputs.Frames(folder).Warnings));
    }

    [Fact]
    public void One_capture_does_not_serve_two_radios()
    {
        var folder = Room((_, packet) => Line(packet, packet / 100.0));
        Assert.Contains("copies of one capture", Assert.Single(Inputs.Frames(folder).Warnings));

        File.WriteAllText(scratch["room/site.json"], File.ReadAllText(scratch["room/site.json"]).Replace("rx1.csv", "rx0.csv"));
        Assert.Contains("rx0.csv for several radios", Assert.Throws<InputException>(() => Inputs.Frames(folder)).Message);
    }

    [Fact]
    public void A_gzip_file_is_warned_of_wherever_it_is_cut_and_never_when_whole()
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            packer.Write(VendorFiles.Of("esp32", 300));
        var whole = packed.ToArray();
        bool IsWarned(byte[] bytes) =>
            Inputs
                .Packets(scratch.Write("rx.gz", bytes))
                .Warnings.Exists(warning => warning.Contains("cut short", StringComparison.Ordinal));

        Assert.All(Enumerable.Range(1, 10).Concat(Enumerable.Range(whole.Length / 2, 20)), cut => Assert.True(IsWarned(whole[..^cut])));
        Assert.All<byte[]>([whole, [.. whole, .. whole], [.. whole, .. new byte[512]]], bytes => Assert.False(IsWarned(bytes)));
    }

    // The board is away from second 5 to 8, and its clock starts again at second 5.5.
    [Theory]
    [InlineData(100, "wall", 8)]
    [InlineData(100, "count", 8)]
    [InlineData(100, "", 7.49)]
    [InlineData(3000, "wall", 8)]
    [InlineData(3000, "count", 8)]
    [InlineData(3000, "", 7.49)]
    public void A_reboot_leaves_its_gap(double uptime, string clue, double back)
    {
        var path = Log("rx.csv", 1000, packet =>
        {
            var time = packet / 100.0;
            var line = Line(clue == "count" || time < 5 ? packet : packet - 800, time < 5 ? uptime + time : time - 5.5);
            return time is >= 5 and < 8 ? ""
                : clue == "wall" ? $"{line.TrimEnd()},{1.7e9 + time:F3}\n"
                : line;
        });

        var packets = Inputs.Packets(path);

        Assert.Equal(back, packets.Messages[500].Time, 1e-3);
        Assert.Contains("At 5 s it starts again", Assert.Single(packets.Warnings));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Reading_resumes_after_damage_in_a_packet_capture(bool isNg)
    {
        var payloads = Enumerable.Range(0, 20).Select(packet => VendorFiles.Nexmon(packet));
        var file = isNg ? VendorFiles.PcapNg(payloads) : VendorFiles.Pcap(payloads);
        file.AsSpan(file.Length / 2 - 700, 1400).Fill(0xFF);

        var packets = Inputs.Packets(scratch.Write("rx.pcap", file));

        Assert.InRange(packets.Messages.Count, 17, 19);
        Assert.Equal(19 / 400.0, packets.Messages[^1].Time, 1e-6);
    }

    private static string Line(int id, double clock, int radio = 0, string? sender = null, int channel = 6) =>
        VendorFiles
            .Esp32Line(id, clock + 1e-7, bin => bin + radio)
            .Replace("02:00:00:00:00:07", sender ?? "02:00:00:00:00:07")
            .Replace(",-96,0,6,", $",-96,0,{channel},");

    private static string Site(int receivers, string more, string carrier = "2.437e9") =>
        $$"""
            { "carrierHz": {{carrier}}, "frameRateHz": 100, "area": { "x": [0, 5], "y": [0, 5] }, "transmitters": [[0, 0]],
              "receivers": [{{string.Join(", ", Enumerable.Range(1, receivers).Select(x => $"[{x}, 0]"))}}], {{more}} }
            """;

    private string Log(string name, int packets, Func<int, string> line) =>
        scratch.Write(name, string.Concat(Enumerable.Range(0, packets).Select(line)));

    private string Room(Func<int, int, string> line, string carrier = "2.437e9")
    {
        for (var radio = 0; radio < 2; radio++)
            Log($"room/rx{radio}.csv", 1200, packet => line(radio, packet));
        scratch.Write(
            "room/site.json",
            Site(2, """ "radios": [{ "receivers": [0], "capture": "rx0.csv" }, { "receivers": [1], "capture": "rx1.csv" }] """, carrier)
        );
        return scratch["room"];
    }

    private string Blocks(StreamHeader header, IEnumerable<double> times, CsiFrame frame) =>
        scratch.Write(
            "stream.blocks",
            [
                .. WireCodec.Encode(header with { PortType = "frames" }).ToBytes(),
                .. times.SelectMany(time => WireCodec.Encode(frame, time, header).ToBytes()),
            ]
        );
}
