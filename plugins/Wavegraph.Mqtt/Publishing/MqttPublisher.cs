using Wavegraph.Formats;
using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Publishing;

/// <summary>Publishes a wire of any port type to an MQTT topic, for another graph or program to take up.</summary>
/// <remarks>Each payload is a block. The header's is retained, so a subscriber may join at any time.</remarks>
[Node("io.mqtt-publish")]
public sealed class MqttPublisher : Sink<IMessage>, IDisposable
{
    private readonly string stream = Guid.NewGuid().ToString("N")[..12];
    private MqttAddress address = null!;
    private MqttSender? sender;
    private long index;

    /// <summary>The broker and topic, as mqtt://USER@HOST:PORT/TOPIC or mqtts://. A user's password is WAVEGRAPH_MQTT_PASSWORD.</summary>
    [Parameter]
    public required string Address { get; init; }

    /// <summary>Holds the graph up while the broker is away and 4,096 messages or 64 MB wait. Otherwise the oldest are dropped.</summary>
    [Parameter]
    public bool Wait { get; init; } = true;

    public void Dispose() => sender?.Dispose();

    protected override void Open(StreamHeader input)
    {
        address = MqttAddress.Parse(Address);
        var header = new Letter(address.Topic, Payload(WireCodec.Encode(input)), IsRetained: true);
        sender = new(address, Wait, Context, () => [header], will: header with { Payload = [] });
    }

    protected override void Process(IMessage message)
    {
        sender!.Send(Payload(WireCodec.Encode(message, Time, In.Header), index));
        index++;
    }

    protected override void Finish() => sender!.Finish(new(address.Topic, Payload(new(new() { [Envelope.End] = true }), index)));

    private byte[] Payload(WireBlock block, long? number = null)
    {
        block.Head[Envelope.Stream] = stream;
        if (number is not null)
            block.Head[Envelope.Index] = number;
        return block.ToBytes();
    }
}
