using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Publishing;

/// <summary>Publishes figures, such as presence or the counts in zones, as sensors that Home Assistant discovers by itself.</summary>
/// <remarks>
/// TOPIC/state holds them all as retained JSON, when one changes and once a minute. TOPIC/availability is online, and offline once the run
/// has ended or died. 'moving' and 'present' become binary sensors.
/// </remarks>
[Node("io.home-assistant")]
public sealed partial class HomeAssistant : Sink<Metrics>, IDisposable
{
    // In seconds. A sensor with no news for three heartbeats is unavailable, as when every radio has died.
    private const int Heartbeat = 60;

    private readonly Stopwatch sinceSent = new();
    private readonly List<string> names = [];
    private MqttAddress address = null!;
    private MqttSender? sender;
    private Timed<Metrics> latest;
    private Metrics? sent;

    // The sender's thread reads these after an outage, since a broker may have forgotten them.
    private volatile Letter[] discoveries = [];
    private volatile Letter? state;

    /// <summary>The broker and topic, as mqtt://USER@HOST:PORT/TOPIC or mqtts://. With none, nothing is published.</summary>
    [Parameter]
    public string? Address { get; init; }

    /// <summary>The device's name in Home Assistant. With none, the topic.</summary>
    [Parameter]
    public string? Name { get; init; }

    /// <summary>Home Assistant's discovery prefix. With an empty one there is no discovery, as for Node-RED alone.</summary>
    [Parameter]
    public string Prefix { get; init; } = "homeassistant";

    /// <summary>The least time on the wall clock between two states.</summary>
    [Parameter(Unit = "s", Min = 0, Max = Heartbeat)]
    public double Interval { get; init; } = 1;

    public void Dispose() => sender?.Dispose();

    protected override void Open(StreamHeader input)
    {
        if (Address is null)
            return;
        if (Prefix.AsSpan().ContainsAny('+', '#', '\0'))
            throw new InputException("'prefix' is part of a topic, and takes no + or #. The usual one is homeassistant.");
        address = MqttAddress.Parse(Address);
        sender = new(
            address,
            waits: false,
            Context,
            () => state is { } last ? [.. discoveries, last, Availability("online")] : [],
            Availability("offline")
        );
    }

    protected override void Process(Metrics message)
    {
        latest = new(Time, message);
        if (sender is not null && (sent is null || sinceSent.Elapsed.TotalSeconds >= (HasChanged() ? Interval : Heartbeat)))
            Publish();
    }

    protected override void Finish()
    {
        if (sent is not null && HasChanged())
            Publish();
        sender?.Finish(Availability("offline"));
    }

    /// <summary>A name as Home Assistant takes it in an id. One that had to change gets a hash, so that no two become the same.</summary>
    private static string IdOf(string name) =>
        Unfit().IsMatch(name)
            ? $"{Unfit().Replace(name.ToLowerInvariant(), "_")}_{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)))[..6]}"
            : name;

    [GeneratedRegex("[^a-z0-9_]+")]
    private static partial Regex Unfit();

    private bool HasChanged() => !latest.Value.Values.SequenceEqual(sent!.Values);

    private Letter Availability(string word) => new($"{address.Topic}/availability", Encoding.UTF8.GetBytes(word), IsRetained: true);

    private void Publish()
    {
        var (time, figures) = latest;
        foreach (var name in figures.Values.Keys.Except(names).ToList())
        {
            names.Add(name);
            if (Prefix.Length == 0)
                continue;
            discoveries = [.. discoveries, Discovery(name, figures.Quantity)];
            sender!.Send(discoveries[^1]);
        }

        // Home Assistant takes null for unknown.
        var values = new JsonObject();
        foreach (var name in names)
            values[name] = figures.Values.GetValueOrDefault(name, double.NaN) is var value && double.IsFinite(value) ? Math.Round(value, 4) : null;
        var payload = new JsonObject { ["wallClock"] = WallClock.Of(In.Header, time), ["figures"] = values };
        sender!.Send(state = new($"{address.Topic}/state", JsonSerializer.SerializeToUtf8Bytes(payload), IsRetained: true));
        if (sent is null)
            sender.Send(Availability("online"));
        sent = figures;
        sinceSent.Restart();
    }

    private Letter Discovery(string name, string quantity)
    {
        var (device, kind) = (
            IdOf(address.Topic),
            name switch
            {
                "moving" => "motion",
                "present" => "occupancy",
                _ => null,
            }
        );

        // The name is a string in a template, in which only letters and digits stand for themselves.
        var key = string.Concat(
            name.EnumerateRunes().Select(letter => letter.IsAscii && Rune.IsLetterOrDigit(letter) ? $"{letter}" : $"\\U{letter.Value:x8}")
        );
        var config = new JsonObject
        {
            ["name"] = name,
            ["unique_id"] = $"{device}_{IdOf(name)}",
            ["state_topic"] = $"{address.Topic}/state",
            ["value_template"] = $"{{{{ value_json.figures['{key}'] }}}}",
            ["availability_topic"] = $"{address.Topic}/availability",
            ["expire_after"] = 3 * Heartbeat,
            ["device"] = new JsonObject
            {
                ["identifiers"] = new JsonArray(device),
                ["name"] = Name ?? address.Topic,
                ["manufacturer"] = "Wavegraph",
            },
            ["origin"] = new JsonObject { ["name"] = "Wavegraph" },
        };
        if (kind is null)
            (config["state_class"], config["unit_of_measurement"]) = ("measurement", quantity);
        else
            (config["device_class"], config["payload_on"], config["payload_off"]) = (kind, "1", "0");
        return new(
            $"{Prefix}/{(kind is null ? "sensor" : "binary_sensor")}/{device}/{IdOf(name)}/config",
            JsonSerializer.SerializeToUtf8Bytes(config),
            IsRetained: true
        );
    }
}
