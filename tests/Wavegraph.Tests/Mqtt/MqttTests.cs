using System.Collections.Concurrent;
using MQTTnet;
using MQTTnet.Protocol;
using Newtonsoft.Json.Linq;
using Wavegraph.Formats;
using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Tests.Mqtt;

public sealed class MqttTests : IDisposable
{
    private readonly Scratch scratch = new();

    public MqttTests() => Assert.SkipWhen(Broker.Program is null, "Needs the MQTT broker mosquitto.");

    private static CancellationToken Cancelled => TestContext.Current.CancellationToken;

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_graph_cannot_take_the_password_to_a_host_that_the_user_has_not_named()
    {
        var graph = scratch.Write(
            "theirs.json",
            """{ "nodes": { "source": { "type": "io.mqtt-subscribe", "parameters": { "address": "mqtt://me@localhost/t" } } } }"""
        );
        var environment = new Dictionary<string, string> { [MqttAddress.PasswordVariable] = "secret", [MqttAddress.HostVariable] = "lab" };

        Command
            .Run(Command.Tool, ["run", graph, "--out", scratch["out"]], environment: environment)
            .WasRefused("would send", MqttAddress.HostVariable);
    }

    [Fact]
    public async Task A_graph_split_across_two_processes_gives_the_tracks_that_it_gives_in_one_and_they_go_out_as_JSON()
    {
        using var broker = new Broker();
        var heard = new ConcurrentQueue<JObject>();
        using var home = await Connect(broker);
        home.ApplicationMessageReceivedAsync += arrival =>
        {
            heard.Enqueue(JObject.Parse(arrival.ApplicationMessage.ConvertPayloadToString()));
            return Task.CompletedTask;
        };
        await home.SubscribeAsync("tracks", MqttQualityOfServiceLevel.AtLeastOnce, Cancelled);
        using var tracker = Track(broker, "--set", $"results/mqtt.address={broker.Address("tracks")}");

        // Paced, since the broker keeps only 1,000 messages for a subscriber that is busy.
        Command.Wavegraph(Publish(broker, speed: 5)).Succeeded();
        Assert.DoesNotContain("warning", tracker.Finish().Succeeded().Error);

        Command.Wavegraph("run", "wifi-amplitude", "--out", scratch["whole"]).Succeeded();
        var rows = File.ReadAllLines(scratch["whole/tracks.csv"]);
        Assert.Equal(rows, File.ReadAllLines(scratch["split/tracks.csv"]));
        Assert.True(SpinWait.SpinUntil(() => heard.Sum(update => (int)update["count"]!) == rows.Length - 1, 30_000));
        var (last, target) = (rows[^1].Split(',')[..6].Select(double.Parse).ToList(), heard.Last()["targets"]![0]!);
        Assert.Equal(last[0], (double)heard.Last()["time"]!, 1e-3);
        Assert.All(new[] { "id", "x", "y", "vx", "vy" }.Index(), key => Assert.Equal(last[key.Index + 1], (double)target[key.Item]!, 1e-3));
    }

    [Fact]
    public void A_restart_of_the_broker_is_survived_and_reported_and_every_message_is_accounted_for()
    {
        using var broker = new Broker();
        using var tracker = Track(broker, "--set", "source.record=heard.blocks");
        using var radios = Background.Wavegraph(Publish(broker, speed: 4));

        tracker.Until("Recording to");
        broker.Kill();
        tracker.Until("broke.");
        radios.Until("broke.");
        broker.Start();

        Assert.All([radios.Finish().Succeeded(), tracker.Finish().Succeeded()], outcome => Assert.Contains("is back after", outcome.Error));
        var (publish, source) = (Receipts.Node(scratch["sent"], "publish"), Receipts.Node(scratch["split"], "source"));
        Assert.Equal((1, 1), (publish.Count("reconnections"), source.Count("reconnections")));
        Assert.Equal((long)publish["received"]!, publish.Count("published"));
        Assert.Equal(publish.Count("published"), (long)source["sent"]! + source.Count("missed"));
        Assert.InRange(source.Count("missed"), 0, 0.25 * publish.Count("published"));
        Assert.StartsWith("19.", File.ReadLines(scratch["split/tracks.csv"]).Last());
    }

    [Fact]
    public void A_password_comes_from_the_environment_and_is_written_nowhere()
    {
        const string Password = "tulip-4-lantern";
        using var broker = new Broker("room", Password);
        Outcome Run(string login, string password, string topic = "room/tracks") =>
            Command.Run(
                Command.Tool,
                ["run", "point-cloud", "--set", $"results/mqtt.address={broker.Address(topic, login)}", "--out", scratch["out"]],
                environment: new() { [MqttAddress.PasswordVariable] = password }
            );

        Outcome[] outcomes = [Run("room@", "wrong"), Run($"room:{Password}@", ""), Run("room@", Password), Run("room@", Password, "hall")];

        outcomes[0].WasRefused("refuses the login", MqttAddress.PasswordVariable);
        outcomes[1].WasRefused("takes no password");
        outcomes[3].WasRefused("rights to the topic");
        Assert.Matches(@"Published \d\d+ messages", outcomes[2].Succeeded().Output);
        var written = Directory.GetFiles(scratch["out"]).Select(File.ReadAllText);
        Assert.All(written.Concat(outcomes.Select(outcome => outcome.ToString())), text => Assert.DoesNotContain(Password, text));
    }

    [Fact]
    public async Task Repeats_gaps_garbage_and_a_restarted_publisher_leave_one_ordered_stream()
    {
        using var broker = new Broker();
        var graph = $$"""
            { "nodes": { "in": { "type": "io.mqtt-subscribe", "parameters": { "address": "{{broker.Address("t")}}" } },
              "write": { "type": "io.write-tracks", "inputs": { "in": "in" } } } }
            """;
        using var run = Background.Wavegraph("run", scratch.Write("graph.json", graph), "--out", scratch["out"]).Until("Listening");
        using var client = await Connect(broker);
        var header = new StreamHeader { PortType = "tracks" };
        byte[] Sent(string stream, int? index, WireBlock? block = null)
        {
            block ??= index is { } at ? WireCodec.Encode(new Tracks([new(at, 0, 0)]), at, header) : WireCodec.Encode(header);
            (block.Head["stream"], block.Head["index"]) = (stream, index);
            return block.ToBytes();
        }

        byte[][] payloads =
        [
            Sent("a", null),
            Sent("a", 0),
            Sent("a", 1),
            Sent("a", 1),
            [1, 2, 3],
            Sent("other", 2),
            Sent("a", null),
            Sent("a", 4),
            Sent("b", null),
            Sent("b", 0),
            Sent("b", 1),
            Sent("b", 3, new(new() { ["end"] = true })),
        ];
        foreach (var payload in payloads)
            await client.PublishBinaryAsync("t", payload, MqttQualityOfServiceLevel.AtLeastOnce, cancellationToken: Cancelled);

        Assert.Contains("has started again", run.Finish().Succeeded().Error);
        Assert.Equal(
            ["0.00000,0", "1.00000,1", "4.00000,4", "5.00000,0", "6.00000,1"],
            File.ReadLines(scratch["out/tracks.csv"]).Skip(1).Select(row => row[..9])
        );
        var node = Receipts.Node(scratch["out"], "in");
        Assert.Equal((3, 2), (node.Count("missed"), node.Count("foreignPayloads")));
    }

    private static async Task<IMqttClient> Connect(Broker broker)
    {
        var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.Port).Build(), Cancelled);
        return client;
    }

    private Background Track(Broker broker, params string[] more) =>
        Background
            .Wavegraph(["run", "wifi-amplitude", "--input", broker.Address("frames"), "--out", scratch["split"], .. more])
            .Until("Listening");

    private string[] Publish(Broker broker, int speed) =>
        [
            "run",
            "live/publish-frames",
            "--out",
            scratch["sent"],
            "--set",
            $"publish.address={broker.Address("frames")}",
            "--set",
            $"source.speed={speed}",
        ];
}
