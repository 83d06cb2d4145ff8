using System.Diagnostics;
using System.Text;
using System.Threading.Channels;
using MQTTnet;
using MQTTnet.Protocol;
using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Publishing;

/// <summary>Publishes payloads in order, and keeps each until the broker has confirmed it.</summary>
internal sealed class MqttSender : IDisposable
{
    // Enough in flight that a distant broker does not set the pace.
    private const int MostInFlight = 16,
        MostWaiting = 4096,
        MostWaitingBytes = 64 << 20;

    // What a packet holds beside its topic and its payload, at most.
    private const int Overhead = 12;

    // After a broker's restart, its subscribers get this long to return before anything is sent.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1),
        LastChance = TimeSpan.FromSeconds(3);

    private readonly MqttAddress address;
    private readonly Func<IEnumerable<Letter>> greetings;
    private readonly bool waits;
    private readonly NodeContext context;
    private readonly MqttLink link;
    private readonly Channel<Letter> waiting = Channel.CreateUnbounded<Letter>();
    private readonly Queue<Letter> unconfirmed = [];
    private long pending,
        pendingBytes,
        published,
        discarded;

    /// <param name="address">The broker and the topic.</param>
    /// <param name="waits">Whether a full queue holds the graph up, or else loses its oldest payload.</param>
    /// <param name="context">Hears of outages and losses.</param>
    /// <param name="greetings">Are sent first on each connection.</param>
    /// <param name="will">Is retained when the connection ends.</param>
    public MqttSender(
        MqttAddress address,
        bool waits,
        NodeContext context,
        Func<IEnumerable<Letter>>? greetings = null,
        Letter? will = null
    )
    {
        (this.address, this.greetings, this.waits, this.context) = (address, greetings ?? (() => []), waits, context);
        var options = address.Options();
        if (will is not null)
            options
                .WithWillTopic(will.Topic)
                .WithWillPayload(will.Payload)
                .WithWillRetain()
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        link = new(address, options.Build(), context);

        // A graph that is only being checked calls no broker.
        if (!context.IsStopping)
            link.Start(PublishAsync);
    }

    private bool IsFull => Interlocked.Read(ref pending) >= MostWaiting || Interlocked.Read(ref pendingBytes) >= MostWaitingBytes;

    public void Send(byte[] payload) => Send(new Letter(address.Topic, payload));

    public void Send(Letter letter)
    {
        WaitWhile(() => IsFull);
        while (IsFull && waiting.Reader.TryRead(out var oldest))
        {
            context.Warn($"The MQTT broker at {address.Broker} is away or too slow, so the oldest messages are dropped.");
            discarded++;
            Release(oldest);
        }

        Interlocked.Increment(ref pending);
        Interlocked.Add(ref pendingBytes, letter.Payload.Length);
        waiting.Writer.TryWrite(letter);
    }

    /// <summary>Sends what is left, and gives the account.</summary>
    /// <param name="farewell">A last payload that is no message, and is not counted.</param>
    public void Finish(Letter? farewell)
    {
        Drain();
        var (sent, lost) = (Interlocked.Read(ref published), discarded + Interlocked.Read(ref pending));
        if (farewell is not null && lost == discarded)
        {
            Send(farewell);
            Drain();
        }

        context.Count("published", sent);
        context.Count("unpublished", lost);
        context.Note($"Published {Words.Count(sent, "message")} to {address}.");
        if (lost > 0)
            context.Warn($"{Words.Count(lost, "message")} did not reach the MQTT broker at {address.Broker}.");
    }

    public void Dispose() => link.Dispose();

    private void Drain()
    {
        WaitWhile(() => Interlocked.Read(ref pending) > 0);
        for (var (left, since) = (0L, Stopwatch.StartNew()); Interlocked.Read(ref pending) is > 0 and var now; left = now)
        {
            link.ThrowIfFailed();
            if (now != left)
                since.Restart();
            else if (since.Elapsed > LastChance)
                return;
            Thread.Sleep(5);
        }
    }

    // A run that is being stopped still waits for a broker that is there.
    private void WaitWhile(Func<bool> isBusy)
    {
        for (link.ThrowIfFailed(); waits && isBusy() && (!context.IsStopping || link.Client.IsConnected); link.ThrowIfFailed())
            Thread.Sleep(2);
    }

    private void Release(Letter letter)
    {
        Interlocked.Add(ref pendingBytes, -letter.Payload.Length);
        Interlocked.Decrement(ref pending);
    }

    private async Task PublishAsync(bool isFirst, CancellationToken over)
    {
        if (!isFirst)
            await Task.Delay(Grace, over);
        foreach (var greeting in greetings())
            await PublishAsync(greeting, over);

        // A broker disconnects whoever has more unconfirmed than it allows.
        var allowed = Math.Min(MostInFlight, (int?)link.Limits.ReceiveMaximum is > 0 and var most ? most : MostInFlight);
        for (; unconfirmed.TryPeek(out var again); Confirmed())
            await PublishAsync(again, over);
        var inFlight = new Queue<Task>();
        Task? more = null;
        while (true)
        {
            while (inFlight.Count < allowed && waiting.Reader.TryRead(out var letter))
            {
                unconfirmed.Enqueue(letter);
                inFlight.Enqueue(PublishAsync(letter, over));
            }

            if (inFlight.Count < allowed && !(inFlight.TryPeek(out var oldest) && oldest.IsCompleted))
            {
                more = more is { IsCompleted: false } ? more : waiting.Reader.WaitToReadAsync(over).AsTask();
                await await Task.WhenAny(more, oldest ?? more);
                continue;
            }

            await inFlight.Dequeue();
            Confirmed();
        }
    }

    private void Confirmed()
    {
        Interlocked.Increment(ref published);
        Release(unconfirmed.Dequeue());
    }

    private async Task PublishAsync(Letter letter, CancellationToken over)
    {
        var (limits, bytes) = (link.Limits, letter.Payload.Length + Encoding.UTF8.GetByteCount(letter.Topic) + Overhead);
        string TooLarge(string setting) => $"it takes none of {bytes} bytes. Raise its limit, which in Mosquitto is {setting}.";
        var why =
            limits.MaximumQoS == MqttQualityOfServiceLevel.AtMostOnce ? MqttLink.NoQos
            : letter.IsRetained && !limits.RetainAvailable ? MqttLink.NoRetain
            : limits.MaximumPacketSize > 0 && bytes > limits.MaximumPacketSize ? TooLarge("max_packet_size")
            : await link.Client.PublishBinaryAsync(
                letter.Topic,
                letter.Payload,
                MqttQualityOfServiceLevel.AtLeastOnce,
                letter.IsRetained,
                over
            ) switch
            {
                { IsSuccess: true } => null,
                { ReasonCode: var code } when (int)code == (int)MqttDisconnectReasonCode.PacketTooLarge => TooLarge("message_size_limit"),
                { ReasonCode: var code } => $"it answers {code}. Check this user's rights to the topic.",
            };
        if (why is not null)
            throw new InputException($"The broker refuses messages to {address with { Topic = letter.Topic }}: {why}");
    }
}
