using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using static Wavegraph.Tests.RoundTrip.Rings;

namespace Wavegraph.Tests.RoundTrip;

/// <summary>The emulated ring and the round-trip graph, through the command line.</summary>
public sealed partial class RingRunTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Cancellation_takes_the_phase_error_from_about_one_radian_to_under_eight_hundredths()
    {
        var output = Run("examples/phase-noise").Output.Split('\n');
        double[] Errors(string node) =>
            [
                .. Decimals()
                    .Matches(output.Single(line => line.Contains($"({node})")))
                    .Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture)),
            ];

        Assert.Equal(4, Errors("raw").Count(error => error is > 0.7 and < 1.3));
        Assert.Equal(4, Errors("cancelled").Count(error => error < 0.08));
    }

    [Fact]
    public void Tracking_goes_on_with_a_fifth_of_the_packets_lost()
    {
        // An exchange needs its request and its response: 1 - 0.8² of the first are lost.
        Assert.Matches(@"3[4-7](\.\d)?% of 0-1", Run("round-trip", "--input", ScenePath("ring-lossy"), "--set", "results.skip=5").Output);
        AssertTracked(0.35);
    }

    [Theory]
    [InlineData(0, "0-1")]
    [InlineData(2, "1-2")]
    public void The_walker_is_found_again_after_a_device_was_silent_for_five_seconds(int device, string exchange)
    {
        var scene = scratch.WriteScene(28, $$"""{ "dropouts": [{ "device": {{device}}, "start": 6, "seconds": 5 }] }""");

        Assert.Contains(
            $"Exchange {exchange} was silent from 6.0 s to 11.0 s.",
            Run("round-trip", "--input", scene, "--set", "results.skip=15").Output
        );
        AssertTracked(0.21);
    }

    [Theory]
    [InlineData("ring")]
    [InlineData("polling")]
    public void A_capture_gives_the_tracks_that_its_scene_gives(string protocol)
    {
        var scene = scratch.WriteScene(8, $$"""{ "protocol": "{{protocol}}", "repeatChance": 0.01, "reportLoss": 0.02 }""");
        Command.Wavegraph("run", "examples/ring-capture", "--input", scene, "--out", scratch["capture"]).Succeeded();
        Run("round-trip", "--input", scene, "--set", "results.skip=4");
        var direct = File.ReadAllText(scratch["out/tracks.csv"]);

        Assert.InRange(Metric(scratch["out"], "p50"), 0, 0.35);
        Assert.Matches(@"\d+ overheard, \d+ repeated", Run("round-trip", "--input", scratch["capture/reports.pcap"]).Output);
        Assert.Equal(direct, File.ReadAllText(scratch["out/tracks.csv"]));
    }

    [Fact]
    public async Task Reports_go_from_the_emulator_through_a_socket_to_tracks_and_a_signal_ends_the_run()
    {
        var kill = Needs.Program("kill");
        int port;
        using (var probe = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)))
            port = ((IPEndPoint)probe.Client.LocalEndPoint!).Port;
        var (address, scene) = ($"udp://127.0.0.1:{port}", scratch.WriteScene(12, """{ "overhear": false }"""));
        using var listener = Command.Start(
            Command.Tool,
            ["run", "round-trip", "--input", address, "--site", SitePath, "--out", scratch["out"]]
        );
        try
        {
            while (
                !listener.HasExited && !IPGlobalProperties.GetIPGlobalProperties().GetActiveUdpListeners().Any(bound => bound.Port == port)
            )
                await Task.Delay(50, TestContext.Current.CancellationToken);
            Command
                .Wavegraph("run", "round-trip", "--input", address, "--site", SitePath, "--out", scratch["second"])
                .WasRefused("Stop the other program");
            Command
                .Wavegraph(
                    "run",
                    "live/ring-sender",
                    "--input",
                    scene,
                    "--set",
                    $"ring.address={address}",
                    "--set",
                    "ring.speed=4",
                    "--out",
                    scratch["sent"]
                )
                .Succeeded();
        }
        finally
        {
            // It drains a run as Ctrl+C does, and is not ignored where the tests run in the background.
            Command.Run(kill, ["-TERM", listener.Id.ToString(CultureInfo.InvariantCulture)]);
        }

        Assert.Contains("Stopped after", Command.Finish(listener).Succeeded().Output);
        var score = Command.Wavegraph("score", scratch["out/tracks.csv"], scratch["sent/truth.csv"], "--skip", "4", "--json").Succeeded();
        scratch.Write("out/metrics.json", score.Output);
        AssertTracked(0.21, coverage: 0.75);
    }

    [Theory]
    [InlineData("""{ "crystalPpm": [1, 2] }""", "each of the 4 devices")]
    [InlineData("""{ "dropouts": [{ "device": 4, "start": 1, "seconds": 1 }] }""", "Count them from 0")]
    [InlineData("""{ "backoffSlots": 100 }""", "Lower \"frameRateHz\" to 173")]
    public void A_ring_that_cannot_run_is_refused(string ring, string words) =>
        Command.Wavegraph("run", "round-trip", "--input", scratch.WriteScene(1, ring), "--out", scratch["out"]).WasRefused(words);

    [GeneratedRegex(@"\d+\.\d+")]
    private static partial Regex Decimals();

    private Outcome Run(params string[] arguments) => Command.Wavegraph(["run", .. arguments, "--out", scratch["out"]]).Succeeded();

    private void AssertTracked(double median, double coverage = 0.9)
    {
        Assert.InRange(Metric(scratch["out"], "p50"), 0, median);
        Assert.InRange(Metric(scratch["out"], "coverage"), coverage, 1);
    }
}
