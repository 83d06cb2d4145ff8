using System.Numerics;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Radios;

public sealed class InspectTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_faults_put_into_a_capture_are_found()
    {
        var random = new Random(1);
        byte[] Packet(int number)
        {
            var oscillator = Complex.FromPolarCoordinates(1, random.NextDouble() * Math.Tau);
            return IntelLog.Record(
                (uint)(10_000 * number),
                (antenna, _, _) =>
                    oscillator
                    * antenna switch
                    {
                        0 => 40,
                        1 => 150,
                        _ => 0,
                    },
                counter: number
            );
        }

        var found = Inspect(
            scratch.Write("log", [.. Enumerable.Range(0, 200).Where(number => number is < 100 or >= 130).SelectMany(Packet)])
        );

        Assert.Equal((170, 30, 1), ((int)found["packets"]!, (int)found["lostPackets"]!, (int)found["gaps"]!));
        Assert.Equal((10, 0, 310), ((double)found["usualInterval"]!, (double)found["jitter"]!, (double)found["longestInterval"]!));
        Assert.Equal(
            ("C", "B", "explore, presence"),
            ((string?)found["deadAntennas"], (string?)found["clippedAntennas"], (string?)found["canFeed"])
        );
        Assert.StartsWith("usable", (string?)found["phaseAcrossAntennas"]);
        Assert.StartsWith("not usable", (string?)found["phaseOverTime"]);
        Assert.Contains("wifi-doppler: needs a site.json", (string?)found["cannotFeed"]);
    }

    [Fact]
    public void A_weak_signal_and_a_frozen_buffer_are_named()
    {
        var lines = Enumerable
            .Range(0, 20)
            .Select(packet => VendorFiles.Esp32Line(packet, packet / 100.0, _ => 9).Replace(",-57,", ",-89,"));

        var outcome = Command.Wavegraph("inspect", scratch.Write("log", string.Concat(lines)), "--json").Succeeded();

        var found = JObject.Parse(outcome.Output);
        Assert.Equal((-89, -96, 19), ((int)found["signal"]!, (int)found["noise"]!, (int)found["repeatedPackets"]!));
        Assert.Contains("weak: -89 dBm, which is 7 dB over its noise", outcome.Error);
        Assert.Contains("frozen", outcome.Error);
        Assert.Contains("weak", Assert.Single(Inputs.Frames(scratch["log"]).Warnings));
    }

    [Fact]
    public void Magnitudes_have_no_phase() =>
        Assert.StartsWith(
            "none",
            (string?)Inspect(scratch.Write("a.npy", Inputs.Npy(9, 2, 30, (frame, _, bin) => frame + bin)))["phaseOverTime"]
        );

    [Fact]
    public void A_recording_is_drawn_and_each_radio_reported()
    {
        for (var radio = 0; radio < 3; radio++)
            scratch.Write($"rx{radio}.dat", IntelLog.Numbered(0, 20));
        scratch.Write("site.json", IntelLog.Site());

        var found = Inspect(scratch.Folder);

        var plan = ((string)found["site"]!).Split('\n');
        Assert.Equal(("explore, presence, wifi-amplitude, wifi-doppler", 400), ((string?)found["canFeed"], (double)found["radio2.rate"]!));
        Assert.Equal(('R', 'B', 'R'), (plan[1][0], plan[^1][0], plan[^1][^1]));
    }

    [Fact]
    public void The_site_that_it_writes_makes_the_folder_a_recording()
    {
        Inspect(scratch.Write("capture.dat", VendorFiles.Of("atheros", 5)), "--write-site", scratch["site.json"]);

        var read = Inputs.Frames(scratch.Folder);

        Assert.Equal((2.437e9, (6, 56), 0), (read.Header.GetSite().CarrierHz, read.Header.GetFrameShape(), read.Warnings.Count));
    }

    [Fact]
    public void A_site_is_started_for_a_folder_of_several_captures()
    {
        for (var radio = 0; radio < 2; radio++)
            scratch.Write($"rx{radio}.dat", IntelLog.Numbered(radio, 20));
        scratch.Write("notes.txt", "Two walks round the table.");

        var found = Inspect(scratch.Folder, "--write-site", scratch["site.json"]);

        Assert.Equal((40, "rx1.dat (intel5300)"), ((int)found["packets"]!, (string?)found["radio1.capture"]));
        var site = Inputs.Frames(scratch.Folder).Header.GetSite();
        Assert.Equal(
            [
                [0, 1, 2],
                [3, 4, 5],
            ],
            site.Radios.Select(radio => radio.Receivers)
        );
    }

    [Fact]
    public void Round_trip_devices_may_all_name_one_capture()
    {
        Command.Wavegraph("run", "examples/ring-capture", "--out", scratch.Folder).Succeeded();
        var site = JObject.Parse(File.ReadAllText(Repository.PathOf("graphs/scenes/ring-site.json")));
        foreach (var radio in site["radios"]!)
            radio["capture"] = "reports.pcap";
        scratch.Write("site.json", site.ToString());

        Assert.Equal(Inputs.Frames(scratch["reports.pcap"]).Messages.Count, Inputs.Frames(scratch.Folder).Messages.Count);
        Assert.Equal("explore, presence, round-trip", (string?)Inspect(scratch.Folder)["canFeed"]);
    }

    [Fact]
    public void A_capture_of_reports_takes_the_site_beside_it_and_keeps_its_round_trips_in_a_recording_alone()
    {
        Command.Wavegraph("run", "examples/ring-capture", "--out", scratch["ring"]).Succeeded();
        var capture = scratch["ring/reports.pcap"];
        Command.Wavegraph("convert", capture, scratch["recording"]).Succeeded();

        Assert.Equal("explore, presence, round-trip", (string?)Inspect(capture)["canFeed"]);
        Assert.Equal("explore, presence, round-trip", (string?)Inspect(scratch["recording"])["canFeed"]);
        Assert.Contains("does not keep", Command.Wavegraph("convert", capture, scratch["ring.mat"]).Succeeded().Error);
        File.Delete(scratch["ring/site.json"]);
        Assert.Contains("round-trip, round-trip-device: needs a site.json", (string?)Inspect(capture)["cannotFeed"]);
    }

    [Theory]
    [InlineData("ring-walk", "round-trip", "wifi-amplitude")]
    [InlineData("massive-mimo-tag", "tag-tracking", "wifi-doppler")]
    [InlineData("hall-line-of-sight", "direct-positioning", "wifi-amplitude")]
    [InlineData("radar-points", "point-cloud", "mmwave")]
    public void A_scene_can_feed_the_graph_that_it_was_made_for(string scene, string graph, string unsuited)
    {
        var graphs = ((string)Inspect(Repository.PathOf($"graphs/scenes/{scene}.json"))["canFeed"]!).Split(", ");

        Assert.Contains(graph, graphs);
        Assert.DoesNotContain(unsuited, graphs);
    }

    private static JObject Inspect(params string[] arguments) =>
        JObject.Parse(Command.Wavegraph(["inspect", .. arguments, "--json"]).Succeeded().Output);
}
