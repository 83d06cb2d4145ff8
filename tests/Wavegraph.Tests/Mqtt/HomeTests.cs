using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using Newtonsoft.Json.Linq;
using Wavegraph.Mqtt.Brokers;
using Wavegraph.Tests.Radios;

namespace Wavegraph.Tests.Mqtt;

public sealed class HomeTests : IDisposable
{
    private const string Visit = """
        { "seconds": 30, "seed": 2,
          "site": {
            "carrierHz": 2.437e9, "subcarriers": { "count": 64, "spacingHz": 312500 }, "frameRateHz": 100, "targetHeight": 1.1,
            "area": { "x": [0, 5], "y": [0, 5] }, "transmitters": [[0, 0, 1]], "receivers": [[5, 0, 1], [0, 5, 1], [1.5, 0, 1]],
            "doors": [{ "name": "door", "from": [5, 2], "to": [5, 3] }],
            "zones": [{ "name": "Tom's sofa", "polygon": [[0, 0], [4, 0], [4, 5], [0, 5]] }],
            "radios": [{ "receivers": [0] }, { "receivers": [1] }, { "receivers": [2] }] },
          "room": { "walls": { "x": [-1, 6.5], "y": [-1, 6.5] } },
          "walkers": [{ "waypoints": [[5.5, 2.5], [2, 2], [2, 3], [6, 2.5]], "start": 6, "pauses": [[10, 5]] }],
          "hardware": { "noise": { "snrDb": 35 } } }
        """;

    private readonly Scratch scratch = new();

    public HomeTests() => Assert.SkipWhen(Broker.Program is null, "Needs the MQTT broker mosquitto.");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_visit_before_three_boards_is_counted_over_TLS_and_a_killed_run_is_unavailable()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs the pseudo-terminals of Linux.");
        var authority = new Authority(scratch);
        using var broker = new Broker("home", "secret", authority.BrokerSettings);
        var heard = new ConcurrentQueue<(string Topic, string Payload)>();
        using var home = await Listen(broker, authority, heard);
        var (frames, site) = (Inputs.Frames(scratch.Write("scene.json", Visit)).Messages, (JObject)JObject.Parse(Visit)["site"]!);
        site.Remove("subcarriers");
        foreach (var (board, radio) in site["radios"]!.Index())
            radio["capture"] = $"serial://{scratch[$"board{board}"]}";
        string[] settings = [$"results/home.address=mqtts://home@localhost:{broker.Port}/home/hall", "results/home.prefix=home/found"];
        var ports = Enumerable.Range(0, 3).Select(board => new PseudoTerminal(scratch[$"board{board}"])).ToList();
        using var run = new Background(
            Command.Tool,
            [
                "run",
                "wifi-amplitude",
                "--input",
                scratch.Write("room/site.json", $"{site}"),
                "--out",
                scratch["out"],
                .. settings.SelectMany(setting => new[] { "--set", setting }),
            ],
            new() { [MqttAddress.PasswordVariable] = "secret", [MqttAddress.AuthorityVariable] = authority.File }
        ).Until("Listening");

        var (gain, clock) = (60 / Enumerable.Range(0, 64).Max(bin => frames[0].Value[2, bin].Magnitude), Stopwatch.StartNew());
        foreach (var (packet, (time, frame)) in frames.Index())
        {
            Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, time - clock.Elapsed.TotalSeconds)));
            foreach (var (board, port) in ports.Index())
                port.Write(VendorFiles.Esp32Line(packet, time, bin => (board < 2 ? 2.5 : 1) * gain * frame[board, bin + 32]));
        }

        List<string> On(string topic) => [.. heard.Where(message => message.Topic == topic).Select(message => message.Payload)];
        run.Until("board0 for 3 s").Process.Kill();
        ports.ForEach(port => port.Dispose());
        Assert.True(SpinWait.SpinUntil(() => On("home/hall/availability").Count == 2, TimeSpan.FromMinutes(1)));

        Assert.Equal(["online", "offline"], On("home/hall/availability"));
        var counts = On("home/hall/state").ConvertAll(state => (int)JObject.Parse(state)["figures"]!["Tom's sofa"]!);
        Assert.Equal([0, 1, 0], counts.Where((count, i) => i == 0 || count != counts[i - 1]));
        Assert.InRange(counts.Count, 3, 8);
        var found = heard.Where(message => message.Topic.StartsWith("home/found/sensor/", StringComparison.Ordinal)).ToList();
        Assert.All(found, message => Assert.Matches(@"\Ahome/found/sensor/\w+/\w+/config\z", message.Topic));
        Assert.Equal(["everywhere", "Tom's sofa"], found.Select(message => (string?)JObject.Parse(message.Payload)["name"]));
        Assert.Equal(
            @"{{ value_json.figures['Tom\U00000027s\U00000020sofa'] }}",
            (string?)JObject.Parse(found[1].Payload)["value_template"]
        );
        Assert.Matches(@"Status: \S+board0 \d+ a second at -\d+ dBm; ", run.Said);

        // The kill has left what was found.
        Assert.InRange(File.ReadAllLines(scratch["out/tracks.live.csv"]).Length, 50, 200);
        Assert.Equal(["enter", "exit"], File.ReadLines(scratch["out/zones.live.csv"]).Skip(1).Select(row => row.Split(',')[3]));
    }

    [Fact]
    public void A_private_authority_must_be_named_or_trusted_and_the_host_s_name_must_fit()
    {
        var (authority, other) = (new Authority(scratch), new Authority(scratch, "other"));
        using var broker = new Broker(settings: authority.BrokerSettings);
        Outcome Publish(string host, string variable, string file) =>
            Command.Run(
                Command.Tool,
                ["run", "presence", "--set", $"home.address=mqtts://{host}:{broker.Port}/hall", "--out", scratch["out"]],
                environment: new() { [variable] = file }
            );

        Assert.Contains("Published", Publish("localhost", MqttAddress.AuthorityVariable, authority.File).Succeeded().Output);
        Publish("localhost", MqttAddress.AuthorityVariable, other.File).WasRefused("TLS fails");
        Publish("127.0.0.1", MqttAddress.AuthorityVariable, authority.File).WasRefused("TLS fails");
        Publish("localhost", MqttAddress.AuthorityVariable, scratch["missing.pem"]).WasRefused("cannot be read");
        if (OperatingSystem.IsLinux())
            Publish("localhost", "SSL_CERT_FILE", authority.File).Succeeded();
    }

    [Theory]
    [InlineData("max_packet_size 2000", "max_packet_size")]
    [InlineData("message_size_limit 2000", "message_size_limit")]
    [InlineData("max_qos 0", "max_qos 1")]
    [InlineData("retain_available false", "retain_available true")]
    public void A_broker_s_limit_gets_its_own_remedy(string setting, string remedy)
    {
        using var broker = new Broker(settings: setting);

        PublishFrames(broker).WasRefused(remedy);
    }

    [Fact]
    public void No_more_are_in_flight_than_the_broker_allows()
    {
        using var broker = new Broker(settings: "max_inflight_messages 3");

        Assert.Empty(PublishFrames(broker).Succeeded().Error);
        Assert.InRange(Receipts.Node(scratch["out"], "publish").Count("published"), 4000, 8000);
    }

    private static async Task<IMqttClient> Listen(Broker broker, Authority authority, ConcurrentQueue<(string, string)> heard)
    {
        var (client, trusted) = (new MqttClientFactory().CreateMqttClient(), new X509Certificate2Collection());
        trusted.ImportFromPemFile(authority.File);
        client.ApplicationMessageReceivedAsync += arrival =>
        {
            heard.Enqueue((arrival.ApplicationMessage.Topic, arrival.ApplicationMessage.ConvertPayloadToString()));
            return Task.CompletedTask;
        };
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer("localhost", broker.Port)
            .WithCredentials("home", "secret")
            .WithTlsOptions(tls => tls.UseTls().WithTrustChain(trusted).WithRevocationMode(X509RevocationMode.NoCheck));
        await client.ConnectAsync(options.Build(), TestContext.Current.CancellationToken);
        await client.SubscribeAsync("home/#", cancellationToken: TestContext.Current.CancellationToken);
        return client;
    }

    private Outcome PublishFrames(Broker broker) =>
        Command.Wavegraph(
            "run",
            "live/publish-frames",
            "--input",
            "scenes/wifi-walk.json",
            "--set",
            $"publish.address={broker.Address("frames")}",
            "--out",
            scratch["out"]
        );
}
