using System.Diagnostics;
using System.Threading.Channels;
using MQTTnet;
using MQTTnet.Protocol;
using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Publishing;

/// <summary>Publishes payloads in order, and keeps each until the broker has confirmed it.</summary>
internal sealed class MqttSender : IDisposable
{
    // Within what brokers allow in flight, and enough that a distant one does not set the pace.
    private const int MostInFlight = 16,
        MostWaiting = 4096,
        MostWaitingBytes = 64 << 20;

    // After a broker's restart, its subscribers get this long to return before anything is sent.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1),
        LastChance = TimeSpan.FromSeconds(3);

    private readonly MqttAddress address;
    private readonly byte[]? greeting;
    private readonly bool waits;
    private readonly NodeContext context;
    private readonly MqttLink link;
    private readonly Channel<byte[]> waiting = Channel.CreateUnbounded<byte[]>();
    private readonly Queue<byte[]> unconfirmed = [];
    private long pending,
        pendingBytes,
        published,
        discarded;

    /// <param name="address">The broker and the topic.</param>
    /// <param name="greeting">Is retained on the topic for as long as the sender is connected.</param>
    /// <param name="waits">Whether a full queue holds the graph up, or else loses its oldest payload.</param>
    /// <param name="context">Hears of outages and losses.</param>
    public MqttSender(MqttAddress address, byte[]? greeting, bool waits, NodeContext context)
    {
        (this.address, this.greeting, this.waits, this.context) = (address, greeting, waits, context);
        var options = address.Options();
        if (greeting is not null)
            options.WithWillTopic(address.Topic).WithWillRetain().WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        link = new(address, options.Build(), context);

        // A graph that is only being checked calls no broker.
        if (!context.IsStopping)
            link.Start(PublishAsync);
    }

    private bool IsFull => Interlocked.Read(ref pending) >= MostWaiting || Interlocked.Read(ref pendingBytes) >= MostWaitingBytes;

    public void Send(byte[] payload)
    {
        WaitWhile(() => IsFull);
        while (IsFull && waiting.Reader.TryRead(out var oldest))
        {
            context.Warn($"The MQTT broker at {address.Broker} is away or too slow, so the oldest messages are dropped.");
            discarded++;
            Release(oldest);
        }

        Interlocked.Increment(ref pending);
        Interlocked.Add(ref pendingBytes, payload.Length);
        waiting.Writer.TryWrite(payload);
    }

    /// <summary>Sends what is left, and gives the account.</summary>
    /// <param name="farewell">A last payload that is no message, and is not counted.</param>
    public void Finish(byte[]? farewell)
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

    private void Release(byte[] payload)
    {
        Interlocked.Add(ref pendingBytes, -payload.Length);
        Interlocked.Decrement(ref pending);
    }

    private async Task PublishAsync(bool isFirst, CancellationToken over)
    {
        if (!isFirst)
            await Task.Delay(Grace, over);
        if (greeting is not null)
            await PublishAsync(greeting, isRetained: true, over);
        var inFlight = new Queue<Task>(unconfirmed.Select(payload => PublishAsync(payload, isRetained: false, over)));
        Task? more = null;
        while (true)
        {
            while (inFlight.Count < MostInFlight && waiting.Reader.TryRead(out var payload))
            {
                unconfirmed.Enqueue(payload);
                inFlight.Enqueue(PublishAsync(payload, isRetained: false, over));
            }

            if (inFlight.Count < MostInFlight && !(inFlight.TryPeek(out var oldest) && oldest.IsCompleted))
            {
                more = more is { IsCompleted: false } ? more : waiting.Reader.WaitToReadAsync(over).AsTask();
                await await Task.WhenAny(more, oldest ?? more);
                continue;
            }

            await inFlight.Dequeue();
            Interlocked.Increment(ref published);
            Release(unconfirmed.Dequeue());
        }
    }

    private async Task PublishAsync(byte[] payload, bool isRetained, CancellationToken over)
    {
        if (
            await link.Client.PublishBinaryAsync(address.Topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, isRetained, over) is
            { IsSuccess: false } refusal
        )
        {
            throw new InputException(
                $"The broker refuses messages to {address} ({refusal.ReasonCode}). Check this user's rights to the topic."
            );
        }
    }
}
