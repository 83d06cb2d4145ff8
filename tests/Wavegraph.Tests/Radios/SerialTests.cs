using System.Diagnostics;
using Newtonsoft.Json.Linq;
using Wavegraph.Radios.Live;

namespace Wavegraph.Tests.Radios;

public sealed class SerialTests : IDisposable
{
    private const string BootText =
        "\u00ff\u00fe\0rst:0x1 (POWERON_RESET),boot:0x13\r\n\u001b[0;32mI (312) wifi: mode : sta\u001b[0m\r\n"
        + "type,id,mac,rssi,len,first_word,data\r\n";

    private readonly Scratch scratch = new();

    public SerialTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs the pseudo-terminals of Linux.");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Three_boards_that_start_apart_and_of_which_one_is_unplugged_give_a_track_and_a_recording_that_repeats_it()
    {
        var scene = JObject.Parse(File.ReadAllText(Repository.PathOf("graphs/scenes/single-antennas.json")));
        var site = (JObject)scene["site"]!;
        site["subcarriers"]!["count"] = 64;
        var scenePath = scratch.Write("scene.json", scene.ToString());
        site.Remove("subcarriers");
        foreach (var (board, radio) in site["radios"]!.Index())
            radio["capture"] = $"serial://{scratch[$"board{board}"]}?baud=2000000";
        var (frames, sitePath) = (Inputs.Frames(scenePath).Messages, scratch.Write("room/site.json", site.ToString()));

        using var run = Background
            .Wavegraph("run", "wifi-amplitude", "--input", sitePath, "--set", "source.record=walk.blocks", "--out", scratch["live"])
            .Until("Listening");
        var began = WallClock.Now;
        Play(frames, (board, time) => time >= 0.6 * board && !(board == 2 && time is > 9 and < 11));

        // The warning of the last silence shows that the graph has caught up.
        var outcome = run.Until("board0 for 3 s").Stop().Succeeded();
        TestContext.Current.TestOutputHelper!.WriteLine(outcome.Output + outcome.Error);

        var source = Receipts.Node(scratch["live"], "source");
        Assert.InRange(source.Count("reconnections"), 1, 2);
        Assert.InRange(source.Count("damagedLines"), 50, 1000);
        Assert.InRange(source.Count("silences"), 1, 6);
        var offset = began - (double)source["findings"]!["startedAt"]!;
        var truth = Inputs
            .Read<Tracks>("truth", scenePath)
            .Messages.Select(at => $"{at.Time + offset},1,{at.Value.Items[0].X},{at.Value.Items[0].Y}\n");
        var truthPath = scratch.Write("truth.csv", "t,id,x,y\n" + string.Concat(truth));
        var scoring = Command.Wavegraph("score", scratch["live/tracks.csv"], truthPath, "--skip", "6", "--json");
        var score = JObject.Parse(scoring.Succeeded().Output);
        TestContext.Current.TestOutputHelper!.WriteLine($"{score["p50"]} m, {score["coverage"]} of the time");
        Assert.InRange((double)score["p50"]!, 0, 0.4);
        Assert.InRange((double)score["coverage"]!, 0.85, 1);

        Command.Wavegraph("run", "wifi-amplitude", "--input", scratch["live/walk.blocks"], "--out", scratch["again"]).Succeeded();
        Assert.Equal(File.ReadAllText(scratch["live/tracks.csv"]), File.ReadAllText(scratch["again/tracks.csv"]));
    }

    [Fact]
    public void Each_board_that_gives_nothing_is_told_what_is_likely_wrong()
    {
        string[] boards = ["missing", "mute", "chatty", "fast"];
        var radios = boards.Select((name, index) => $$"""{ "receivers": [{{index}}], "capture": "serial://{{scratch[name]}}" }""");
        var site = $$"""
            { "carrierHz": 2.4e9, "area": { "x": [0, 5], "y": [0, 5] }, "transmitters": [[0, 0]],
              "receivers": [[1, 0], [2, 0], [3, 0], [4, 0]], "radios": [{{string.Join(',', radios)}}] }
            """;
        using PseudoTerminal mute = new(scratch["mute"]),
            chatty = new(scratch["chatty"]),
            fast = new(scratch["fast"]);
        using var run = Background.Wavegraph("run", "wifi-amplitude", "--input", scratch.Write("site.json", site), "--out", scratch["out"]);

        run.Until(() =>
        {
            chatty.Write("I (900) wifi: connecting\r\n");
            fast.Write("\u0080\u00f8\0\u00fe\u0098\n");
            return run.Said.Split("No CSI has come").Length > boards.Length;
        });

        run.Stop()
            .WasRefused(
                "missing for 3 s. There is no such port",
                "mute for 3 s. The likely causes",
                "chatty for 3 s. It prints text with no CSI_DATA",
                "fast for 3 s. It sends bytes that are no text",
                "stopped while it waited for CSI"
            );
    }

    /// <summary>
    /// Prints the frames at real speed. A board boots whenever it is plugged in, has its own crystal, and spoils some lines.
    /// </summary>
    private void Play(List<Timed<CsiFrame>> frames, Func<int, double, bool> isPluggedIn)
    {
        var (ports, booted, random) = (new PseudoTerminal?[3], new double[3], new Random(1));
        var gain = 40 / Enumerable.Range(0, 64).Max(bin => frames.First(frame => !frame.Value.IsLost(0)).Value[0, bin].Magnitude);
        var clock = Stopwatch.StartNew();
        foreach (var (packet, (time, frame)) in frames.Index())
        {
            Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, time - clock.Elapsed.TotalSeconds)));
            for (var board = 0; board < ports.Length; board++)
            {
                if (!isPluggedIn(board, time))
                {
                    ports[board]?.Dispose();
                    ports[board] = null;
                    continue;
                }

                if (ports[board] is null)
                    (ports[board], booted[board]) = (new(scratch[$"board{board}"]), time);
                var uptime = (time - booted[board]) * (1 + 30e-6 * (board - 1));
                if (uptime < 0.5)
                {
                    ports[board]!.Write(packet % 20 == 0 ? BootText : "");
                }
                else if (!frame.IsLost(board) && random.NextDouble() > 0.02)
                {
                    var line = VendorFiles.Esp32Line(packet, uptime, bin => gain * frame[board, bin + 32]);
                    ports[board]!.Write(random.NextDouble() < 0.01 ? line.Remove(random.Next(100, 200), 40) : line);
                }
            }
        }

        Array.ForEach(ports, port => port?.Dispose());
    }
}
