using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Subscribing;

/// <summary>Gives the wire of any port type that io.mqtt-publish sends to an MQTT topic.</summary>
/// <remarks>
/// The stream ends when the publisher's does. If the graph falls far behind, the oldest messages are dropped and counted.
/// </remarks>
[Node("io.mqtt-subscribe")]
public sealed class MqttSubscriber : Source<IMessage>, IDisposable
{
    private Subscription? subscription;

    /// <summary>The broker and topic, as mqtt://USER@HOST:PORT/TOPIC or mqtts://. A user's password is WAVEGRAPH_MQTT_PASSWORD.</summary>
    [Parameter]
    public required string Address { get; init; }

    public void Dispose() => subscription?.Dispose();

    protected override Feed<IMessage> Read() => (subscription = new(MqttAddress.Parse(Address), Context)).Feed();
}
