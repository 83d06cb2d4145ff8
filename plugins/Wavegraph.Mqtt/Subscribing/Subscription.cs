using System.Buffers;
using System.Diagnostics;
using MQTTnet;
using MQTTnet.Protocol;
using Wavegraph.Formats;
using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Subscribing;

/// <summary>The stream on an MQTT topic. It opens when the header has come, and ends when the publisher's does.</summary>
internal sealed class Subscription(MqttAddress address, NodeContext context) : OpenedInput, IDisposable
{
    private static readonly TimeSpan LongSilence = TimeSpan.FromSeconds(10);

    private readonly TopicStream topic = new(address.ToString(), context);
    private readonly Stopwatch silence = new();
    private MqttLink? link;

    public override string Format => "mqtt";

    public override bool IsLive => true;

    public override Feed<IMessage>? Stream(string portType) => portType == Subscribe().PortType ? Feed() : null;

    public Feed<IMessage> Feed() => new(Subscribe(), Read());

    public void Dispose() => link?.Dispose();

    private StreamHeader Subscribe()
    {
        if (link is null)
        {
            Waiting.GiveUpIfStopping(context, address.ToString);

            // A broker queues little for a subscriber beyond what that lets it send ahead.
            link = new(address, address.Options().WithReceiveMaximum(ushort.MaxValue).Build(), context);
            link.Client.ApplicationMessageReceivedAsync += arrival =>
            {
                topic.Add(arrival.ApplicationMessage.Payload.ToArray(), arrival.ApplicationMessage.Retain);
                return Task.CompletedTask;
            };
            link.Start(SubscribeAsync);
            silence.Start();
        }

        Waiting.Until(HasHeader, context, () => $"a publisher on {address}");
        return topic.Header.GetAwaiter().GetResult();
    }

    private bool HasHeader()
    {
        Watch();
        return topic.Header.IsCompleted;
    }

    private async Task SubscribeAsync(bool isFirst, CancellationToken over)
    {
        var answer = await link!.Client.SubscribeAsync(address.Topic, MqttQualityOfServiceLevel.AtLeastOnce, over);
        if (answer.Items.First().ResultCode is > MqttClientSubscribeResultCode.GrantedQoS2 and var refusal)
            throw new InputException($"The broker refuses a subscription to {address} ({refusal}). Check this user's rights to the topic.");
        if (isFirst)
            context.Announce($"Listening to {address}. Ctrl+C ends the run.");
    }

    private IEnumerable<Timed<IMessage>> Read()
    {
        foreach (var (time, message) in topic.Read())
        {
            if (message is null)
                Watch();
            else
                silence.Restart();
            yield return new(time, message!);
        }
    }

    private void Watch()
    {
        link!.ThrowIfFailed();
        if (silence.Elapsed > LongSilence)
            context.Warn(
                $"No message has come on {address} for {LongSilence.TotalSeconds} s. "
                    + Words.Causes(
                        "the publisher has not started, or has stopped",
                        "it uses another broker or topic",
                        "this user may not read the topic"
                    )
            );
    }
}
