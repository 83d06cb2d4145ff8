using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Subscribing;

/// <summary>Gives the stream on an MQTT topic to the source's port of the same type.</summary>
[Extension(typeof(IReader), Order = 420)]
public sealed class MqttReader : IReader
{
    public string Reads => "MQTT topics (mqtt://HOST:PORT/TOPIC)";

    public OpenedInput? TryOpen(ReadRequest request) =>
        request.Head.IsEmpty && request.Path.Contains("://", StringComparison.Ordinal) && MqttAddress.Is(request.Path)
            ? new Subscription(MqttAddress.Parse(request.Path), request.Context)
            : null;
}
