using System.Diagnostics;
using System.Net;
using MQTTnet;
using MQTTnet.Protocol;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>
/// Three Nexmon stand-ins at ten times the usual rate feed one process, which sends frames through Mosquitto to wifi-amplitude in
/// another, all on loopback. In every half minute come bursts of garbage, a tracker that is frozen, and a killed broker.
/// </summary>
public sealed class Soak(TimeSpan length)
{
    private const int Rate = 2000,
        Cycle = 30,
        Burst = 2000;

    private readonly IPEndPoint[] radios = Loopback.Free(3);
    private long datagrams;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        using var broker = new Broker();
        var frames = broker.Address("frames");
        string[] track = ["wifi-amplitude", "--input", frames, "--set", $"results/mqtt.address={broker.Address("tracks")}"];
        string[] forward = ["live/publish-frames", "--input", scratch.Write("site.json", Site()), "--set", $"publish.address={frames}"];
        using var tracker = new Background(ToolRun.Tool, ["run", .. track, "--out", scratch["b"]]).Until("Listening");
        using var relay = new Background(ToolRun.Tool, ["run", .. forward, "--out", scratch["a"]]).Until("Listening");

        var sending = Task.Factory.StartNew(Transmit, TaskCreationOptions.LongRunning);
        var memory = Disturb(broker, relay, tracker);
        sending.Wait();

        // The warning of the radios' silence shows that the relay has caught up. Its end then ends the tracker.
        relay.Until(() => relay.Said.Split("No CSI has come").Length > radios.Length);
        foreach (var outcome in new[] { relay.Stop(), tracker.Finish() })
        {
            if (outcome.ExitCode != 0)
                throw new InvalidOperationException(outcome.Error);
        }

        return [.. Account(scratch["a"], scratch["b"]), .. Growth("relay", memory[0]), .. Growth("tracker", memory[1])];
    }

    private static IEnumerable<Figure> Growth(string name, List<double> megabytes)
    {
        yield return new($"{name}, most memory", megabytes.Max(), "MB");

        // The halves can be compared only where each has seen both kinds of outage.
        if (megabytes.Count / 2 is >= 2 * Cycle and var half)
            yield return new($"{name}, later peak over earlier peak", megabytes[half..].Max() / megabytes[..half].Max(), "", Most: 1.2);
    }

    private static async Task PublishGarbage(Broker broker)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.Port).Build());
        foreach (var payload in Garbage(100))
            await client.PublishBinaryAsync("frames", payload, MqttQualityOfServiceLevel.AtLeastOnce);
    }

    private static IEnumerable<byte[]> Garbage(int count)
    {
        var random = new Random(count);
        for (var i = 0; i < count; i++)
        {
            var bytes = new byte[random.Next(1, 1400)];
            random.NextBytes(bytes);
            yield return bytes;
        }
    }

    private IEnumerable<Figure> Account(string relay, string tracker)
    {
        var (heard, publish, taken) = (Receipts.Node(relay, "source"), Receipts.Node(relay, "publish"), Receipts.Node(tracker, "source"));
        var dropped = (long)heard["dropped"]! + heard.Count("kernelDrops");
        var leftOut = heard.Count("arrivalsWithoutCsi") + heard.Count("earlyPackets") + heard.Count("latePackets");
        var lost = publish.Count("unpublished") + taken.Count("missed") + (long)taken["dropped"]!;
        yield return new("datagrams sent", datagrams, "");
        yield return new("datagrams kept", heard.Count("packets"), "");
        yield return new("datagrams dropped", dropped, "");
        yield return new("datagrams left out as garbage, early or late", leftOut, "");
        yield return new("datagrams unaccounted for", Math.Abs(datagrams - heard.Count("packets") - dropped - leftOut), "", Most: 0);
        yield return new("frames made", (long)heard["sent"]!, "");
        yield return new("frames lost to the broker", lost, "");
        yield return new("frames unaccounted for", Math.Abs((long)heard["sent"]! - (long)taken["sent"]! - lost), "", Most: 0);
        yield return new("broker restarts survived", Math.Min(publish.Count("reconnections"), taken.Count("reconnections")), "", Least: 1);
        yield return new("track updates published", Receipts.Node(tracker, "results/mqtt").Count("published"), "", Least: 1);
    }

    private string Site() =>
        $$"""
        { "carrierHz": 5.21e9, "frameRateHz": {{Rate}}, "area": { "x": [0, 5], "y": [0, 5] },
          "transmitters": [[0, 0]], "receivers": [[5, 0], [0, 5], [1.5, 0]],
          "radios": [{{string.Join(',', radios.Select((at, radio) => $$"""{ "receivers": [{{radio}}], "capture": "udp://{{at}}" }"""))}}] }
        """;

    private void Transmit()
    {
        // The header and the 64 bins of 20 MHz.
        byte[][] packets = [.. Enumerable.Range(0, 4096).Select(packet => VendorFiles.Nexmon(packet)[..(18 + 4 * 64)])];
        using var socket = Loopback.Socket();
        var clock = Stopwatch.StartNew();
        for (var packet = 0L; packet < length.TotalSeconds * Rate; packet++)
        {
            while (clock.Elapsed.TotalSeconds * Rate < packet)
                Thread.Sleep(1);
            foreach (var payload in Garbage(packet % (Cycle * Rate) == 5 * Rate ? Burst : 0).Append(packets[packet % packets.Length]))
            {
                Array.ForEach(radios, radio => socket.Send(payload, radio));
                datagrams += radios.Length;
            }
        }
    }

    /// <summary>Gives the megabytes of the two processes at each second.</summary>
    private List<double>[] Disturb(Broker broker, Background relay, Background tracker)
    {
        var (clock, memory) = (Stopwatch.StartNew(), new List<double>[] { [], [] });
        for (var second = 0; second < length.TotalSeconds || second % Cycle is > 5 and <= 26; second++)
        {
            Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, second - clock.Elapsed.TotalSeconds)));
            foreach (var (index, run) in new[] { relay, tracker }.Index())
            {
                run.Process.Refresh();
                memory[index].Add(run.Process.HasExited ? throw new InvalidOperationException(run.Said) : run.Process.WorkingSet64 / 1e6);
            }

            // Every other outage of the broker outlasts all the buffers.
            Action? disturbance = (second % Cycle, IsLong: second / Cycle % 2 == 0) switch
            {
                (5, _) => () => PublishGarbage(broker).Wait(),
                (6, _) => () => tracker.Signal("STOP"),
                (11, _) => () => tracker.Signal("CONT"),
                (14, _) => broker.Kill,
                (16, false) or (26, true) => broker.Start,
                _ => null,
            };
            disturbance?.Invoke();
        }

        return memory;
    }
}
