using System.Net;
using System.Text;
using Wavegraph.Radios.Live;

namespace Wavegraph.Tests.Radios;

public sealed class UdpTests : IDisposable
{
    private readonly Scratch scratch = new();

    public UdpTests() => Needs.Program("kill");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Two_Nexmon_radios_give_frames_among_garbage_and_a_killed_run_leaves_its_recording()
    {
        var ports = Loopback.Free(2);
        var site = $$"""
            { "carrierHz": 5.21e9, "area": { "x": [0, 5], "y": [0, 5] }, "transmitters": [[0, 0]], "receivers": [[1, 0], [2, 0], [3, 0]],
              "radios": [{ "receivers": [0, 1], "capture": "udp://{{ports[0]}}" }, { "receivers": [2], "capture": "udp://{{ports[1]}}" }] }
            """;
        using var sender = Loopback.Socket();
        using var run = Record(scratch.Write("site.json", site)).Until("Listening");
        var packet = 0;

        run.Until(() =>
        {
            sender.Send(VendorFiles.Nexmon(packet, core: 0), ports[0]);
            sender.Send(VendorFiles.Nexmon(packet, core: 1), ports[0]);
            sender.Send(new byte[packet % 300], ports[0]);
            sender.Send(VendorFiles.Nexmon(50 + packet++), ports[1]);
            return Recorded() > 600_000;
        });
        run.Signal("KILL");
        run.Finish();

        // Bin k of packet p is (k + p) % 100 - j·(k % 100), and the lowest usable one is k = 134.
        var frames = Inputs.Frames(scratch["out/all.blocks"]);
        var whole = frames.Messages.Select(frame => frame.Value).Where(frame => !frame.IsLost(0) && !frame.IsLost(2)).ToList();
        Assert.Equal(3, frames.Header.GetSite().Links.Count);
        Assert.InRange(whole.Count, frames.Messages.Count / 2, packet);
        Assert.All(whole, frame => Assert.Equal((frame[0, 0], -34), (frame[1, 0], frame[2, 0].Imaginary)));
        Assert.InRange(whole.Count(frame => frame[2, 0].Real == (frame[0, 0].Real + 50) % 100), 0.8 * whole.Count, whole.Count);
    }

    [Fact]
    public void A_signal_that_comes_twice_at_once_only_drains_and_the_run_is_not_replayed()
    {
        var port = Loopback.Free(1)[0];
        var site = $$"""
            { "carrierHz": 5.21e9, "area": { "x": [0, 5], "y": [0, 5] }, "transmitters": [[0, 0]], "receivers": [[1, 0]],
              "radios": [{ "receivers": [0], "capture": "udp://{{port}}" }] }
            """;
        using var run = Heard(Record(scratch.Write("site.json", site)), port);

        Command.Run("/bin/sh", ["-c", $"kill -TERM {run.Process.Id}; sleep 0.002; kill -TERM {run.Process.Id}"]);

        run.Finish().Succeeded();
        Command.Wavegraph("replay", scratch["out"]).WasRefused("cannot be repeated", "source.record");
    }

    [Fact]
    public void A_live_input_is_converted_until_it_is_stopped()
    {
        var port = Loopback.Free(1)[0];
        using var run = Heard(Background.Wavegraph("convert", $"udp://{port}", scratch["kept"]), port);

        run.Stop().Succeeded();

        Assert.NotEmpty(Inputs.Frames(scratch["kept"]).Messages);
    }

    [Fact]
    public void A_FeitCSI_server_is_asked_to_measure_asked_again_after_a_silence_and_told_to_stop()
    {
        using var server = Loopback.Socket();
        server.Client.ReceiveTimeout = 60_000;
        IPEndPoint? client = null;
        string Next() => Encoding.ASCII.GetString(server.Receive(ref client));
        using var run = Record($"feitcsi://{server.Address()}?frequency=5180&format=ht", "--save", "source.packets");

        Assert.Equal("feitcsi -i measure -f 5180 -w 20 -r HT", Next());
        foreach (var record in VendorFiles.Of("feitcsi", 20).Chunk(272 + 448))
            server.Send(record, client);
        Assert.Equal(["stop", "feitcsi -i measure -f 5180 -w 20 -r HT"], [Next(), Next()]);
        run.Until("No CSI has come").Stop().Succeeded();

        Assert.Equal("stop", Next());
        Assert.Contains("feitcsi --udp-socket", run.Said);
        Assert.Equal(20, Inputs.Frames(scratch["out/all.blocks"]).Messages.Count);
        var packets = Inputs.Packets(scratch["out/source.packets.npz"]).Messages;
        Assert.Equal(Enumerable.Range(0, 20), packets.Select(packet => (int)packet.Value.Csi[0, 0].Real));
    }

    [Theory]
    [InlineData("nexmon")]
    [InlineData("feitcsi")]
    [InlineData("esp32")]
    public void A_damaged_datagram_gives_a_packet_or_is_counted_and_never_ends_the_run(string format)
    {
        var (whole, packets) = (format == "nexmon" ? VendorFiles.Nexmon(0) : VendorFiles.Of(format, 1), new List<Timed<CsiPacket>>());
        var (decoder, unused) = (new ArrivalDecoder(new UdpRadio(), isSerial: false), 0);
        decoder.Decode(whole, 0, packets);
        decoder.Decode(whole, 0, packets);
        Assert.Equal(2, packets.Count);

        Mutations.Survive(
            whole,
            bytes => Assert.Null(Xunit.Record.Exception(() => unused += decoder.Decode(bytes, 0, packets) ? 0 : 1)),
            trials: 1000
        );

        // A Nexmon datagram whose chain has changed may join its neighbour's packet.
        Assert.InRange(packets.Count + unused, format == "nexmon" ? 980 : 1002, 1002);
    }

    [Theory]
    [InlineData("serial://none?speed=9", "It takes baud")]
    [InlineData("serial://none?baud=fast", "whole number")]
    [InlineData("serial://", "names no port")]
    [InlineData("feitcsi://127.0.0.1", "?frequency=5180")]
    [InlineData("feitcsi://127.0.0.1?frequency=5180&width=30", "Choose one of 20")]
    [InlineData("udp://127.0.0.1", "as in udp://127.0.0.1:5500")]
    [InlineData("mqtt://127.0.0.1", "one topic")]
    [InlineData("mqtt://127.0.0.1/a/#", "one topic")]
    public void A_wrong_address_is_refused_with_its_remedy(string address, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Inputs.Frames(address)).Message);

    [Theory]
    [InlineData(-80e-6)]
    [InlineData(80e-6)]
    public void A_radio_clock_follows_the_run_through_delays_drift_and_a_reboot(double drift)
    {
        var (clock, random) = (new ArrivalClock(), new Random(1));
        for (var time = 0.0; time < 1200; time += 0.01)
        {
            var reading = (time < 600 ? 77 + time : time - 600) * (1 + drift);

            var found = clock.TimeOf(reading, time + 0.03 * random.NextDouble(), quietUntil: time);

            Assert.InRange(found - time, -1e-4, time % 600 < 10 ? 0.03 : 0.002);
        }
    }

    [Fact]
    public void A_radio_clock_keeps_its_spacing_through_a_long_stall_of_the_program()
    {
        var clock = new ArrivalClock();
        for (var packet = 0; packet < 2000; packet++)
        {
            var (time, isStalled) = (packet / 100.0, packet is >= 500 and < 1300);
            Assert.Equal(time, clock.TimeOf(40 + time, isStalled ? 13 : time, isStalled ? 5 : time), 0.002);
        }
    }

    [Theory]
    [InlineData("esp32")]
    [InlineData("nexmon")]
    public void Packets_that_arrive_while_the_program_is_stalled_are_kept_with_their_times(string format)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs signals, and the kernel's times of arrival.");
        var ports = Loopback.Free(2);
        var site = $$"""
            { "carrierHz": 2.437e9, "area": { "x": [0, 5], "y": [0, 5] }, "transmitters": [[0, 0]], "receivers": [[1, 0], [2, 0]],
              "radios": [{ "receivers": [0], "capture": "udp://{{ports[0]}}" }, { "receivers": [1], "capture": "udp://{{ports[1]}}" }] }
            """;
        using var sender = Loopback.Socket();
        using var run = Record(scratch.Write("site.json", site)).Until("Listening");
        var (clock, sent) = (System.Diagnostics.Stopwatch.StartNew(), new List<double>());
        bool Send()
        {
            sent.Add(clock.Elapsed.TotalSeconds);
            var payload =
                format == "nexmon"
                    ? VendorFiles.Nexmon(sent.Count)
                    : System.Text.Encoding.ASCII.GetBytes(VendorFiles.Esp32Line(sent.Count, sent[^1], _ => 9));
            Array.ForEach(ports, port => sender.Send(payload, port));
            return true;
        }

        run.Until(() => Send() && run.Said.Contains("the graph starts", StringComparison.Ordinal));
        run.Signal("STOP");
        var (before, stalledAt) = (sent.Count, clock.Elapsed.TotalSeconds);
        for (; clock.Elapsed.TotalSeconds < stalledAt + 3.5; Thread.Sleep(80))
            Send();
        run.Signal("CONT");
        var (during, resumedAt) = (sent.Count - before, clock.Elapsed.TotalSeconds);
        run.Until(() => Send() && clock.Elapsed.TotalSeconds > resumedAt + 1.5);
        var outcome = run.Stop().Succeeded();

        var times = Inputs
            .Frames(scratch["out/all.blocks"])
            .Messages.Where(frame => !frame.Value.IsLost(0))
            .Select(frame => frame.Time)
            .ToList();
        Assert.Equal(0, Receipts.Node(scratch["out"], "source").Count("latePackets"));
        Assert.DoesNotContain("firewall", outcome.Error);
        Assert.InRange(times.Count, during, sent.Count);
        Assert.InRange(times.Zip(times.Skip(1), (earlier, later) => later - earlier).Max(), 0, 2.5);
    }

    [Fact]
    public void A_run_that_starts_on_another_sender_s_beacons_takes_up_the_traffic_at_its_rate()
    {
        var port = Loopback.Free(1)[0];
        using var sender = Loopback.Socket();
        using var run = Record($"udp://{port}").Until("Listening");
        var packet = 0;
        run.Until(() =>
        {
            sender.Send(VendorFiles.Nexmon(packet++, sender: 1), port);
            Thread.Sleep(80);
            return run.Said.Contains("start the traffic", StringComparison.Ordinal);
        });
        run.Until(() =>
        {
            for (var i = 0; i < 4; i++, Thread.Sleep(2))
                sender.Send(VendorFiles.Nexmon(packet++, sender: 2), port);
            return Recorded() > 1_000_000;
        });

        Assert.Contains("those of the sender 02:00:00:00:00:02", run.Stop().Succeeded().Error);
        Assert.InRange(Inputs.Frames(scratch["out/all.blocks"]).Header.GetRate(), 30, 500);
    }

    /// <summary>Sends Nexmon packets until the graph has started, and for a second more.</summary>
    private static Background Heard(Background run, IPEndPoint port)
    {
        using var sender = Loopback.Socket();
        var (packet, afterStart) = (0, 0);
        return run.Until(() =>
        {
            sender.Send(VendorFiles.Nexmon(packet++), port);
            return run.Said.Contains("the graph starts", StringComparison.Ordinal) && ++afterStart > 50;
        });
    }

    private Background Record(string input, params string[] more)
    {
        var graph = scratch.Write(
            "graph.json",
            """
            { "nodes": { "source": { "type": "io.source" },
              "record": { "type": "io.record", "inputs": { "in": "source.frames" }, "parameters": { "file": "all.blocks" } } } }
            """
        );
        return Background.Wavegraph(["run", graph, "--input", input, "--out", scratch["out"], .. more]);
    }

    private long Recorded() => new FileInfo(scratch["out/all.blocks"]) is { Exists: true } file ? file.Length : 0;
}
