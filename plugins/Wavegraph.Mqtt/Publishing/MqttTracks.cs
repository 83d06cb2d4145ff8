using System.Text.Json;
using System.Text.Json.Nodes;
using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Publishing;

/// <summary>Publishes tracks to an MQTT topic as plain JSON, for Node-RED and the like.</summary>
/// <remarks>
/// Each payload has time, wallClock, count and targets, and each target has id, x, y, vx, vy and moving. The graph never waits for the broker:
/// beyond 4,096 waiting updates the oldest are dropped.
/// </remarks>
[Node("io.mqtt-tracks")]
public sealed class MqttTracks : Sink<Tracks>, IDisposable
{
    private MqttSender? sender;

    /// <summary>The broker and topic, as mqtt://USER@HOST:PORT/TOPIC or mqtts://. With none, nothing is published.</summary>
    [Parameter]
    public string? Address { get; init; }

    public void Dispose() => sender?.Dispose();

    protected override void Open(StreamHeader input) =>
        sender = Address is null ? null : new(MqttAddress.Parse(Address), waits: false, Context);

    protected override void Process(Tracks message) =>
        sender?.Send(
            JsonSerializer.SerializeToUtf8Bytes(
                new JsonObject
                {
                    ["time"] = Rounded(Time),
                    ["wallClock"] = WallClock.Of(In.Header, Time),
                    ["count"] = message.Items.Count,
                    ["targets"] = new JsonArray([.. message.Items.Select(Target)]),
                }
            )
        );

    protected override void Finish() => sender?.Finish(farewell: null);

    private static JsonObject Target(Track track) =>
        new()
        {
            ["id"] = track.Id,
            ["x"] = Rounded(track.X),
            ["y"] = Rounded(track.Y),
            ["vx"] = track.HasVelocity ? Rounded(track.Vx) : null,
            ["vy"] = track.HasVelocity ? Rounded(track.Vy) : null,
            ["moving"] = track.IsMoving,
        };

    private static double? Rounded(double value) => double.IsFinite(value) ? Math.Round(value, 4) : null;
}
