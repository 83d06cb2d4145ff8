using Wavegraph.Formats;
using Wavegraph.Mqtt.Brokers;

namespace Wavegraph.Mqtt.Subscribing;

/// <summary>
/// Makes one ordered stream of a topic's payloads, whatever is repeated, missing, foreign or sent by a restarted publisher.
/// </summary>
internal sealed class TopicStream(string name, NodeContext context)
{
    private const long MostWaitingBytes = 256 << 20;

    private readonly TaskCompletionSource<StreamHeader> header = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Func<IReadOnlyDictionary<string, NdArray>, IMessage>? decoder;
    private LiveBuffer<IMessage>? buffer;
    private string? stream;
    private long? next;
    private double shift,
        latest = double.NegativeInfinity;
    private bool hasRestarted,
        hasEnded;

    public Task<StreamHeader> Header => header.Task;

    /// <summary>The messages, once there is a header.</summary>
    public IEnumerable<Timed<IMessage>> Read() => buffer!.Read();

    /// <param name="payload">What came.</param>
    /// <param name="wasRetained">Whether the broker had kept it from before the subscription.</param>
    public void Add(ReadOnlyMemory<byte> payload, bool wasRetained)
    {
        if (hasEnded || payload.IsEmpty)
            return;
        try
        {
            WireCodec.Checked(() => Take(WireBlock.Parse(payload), wasRetained));
        }
        catch (InvalidDataException)
        {
            context.Count("foreignPayloads");
            context.Warn(
                $"{name} carries payloads that are no blocks of its stream, which are left out. Give each publisher its own topic."
            );
        }
        catch (InputException error)
        {
            hasEnded = true;
            header.TrySetException(error);
            buffer?.Complete(error);
        }
    }

    private static string Layout(StreamHeader header) => (header with { Rate = null }).ToJson();

    private bool Take(WireBlock block, bool wasRetained)
    {
        var (from, index) = (block.Head[Envelope.Stream]?.GetValue<string>(), block.Head[Envelope.Index]?.GetValue<long>());
        if (block.Head.ContainsKey("portType"))
            return Begin(WireCodec.DecodeHeader(block, name), from, wasRetained);
        if (buffer is null || from != stream)
            throw new InvalidDataException();
        if (index < next)
            return false;

        var message = block.Head.ContainsKey(Envelope.End) ? default : WireCodec.Decode(block, decoder!);
        if (!message.IsIdle && !hasRestarted && message.Time + shift < latest)
            throw new InvalidDataException();
        if (index - next is > 0 and var missed)
        {
            context.Count("missed", missed);
            context.Warn(
                $"Messages of {name} were lost on the way, and the receipt counts them. The broker was away, or its queue overflowed."
            );
        }

        next = index + 1;
        if (hasEnded = message.IsIdle)
        {
            buffer.Complete();
            return true;
        }

        // A restarted publisher's time starts again, and this stream's must go on.
        if (hasRestarted && message.Time + shift < latest)
            shift = latest + 1 - message.Time;
        (latest, hasRestarted) = (message.Time + shift, false);
        buffer.Offer(latest, message.Value);
        return true;
    }

    private bool Begin(StreamHeader sent, string? from, bool wasRetained)
    {
        if (buffer is null)
        {
            var bytes = sent.Axes.Aggregate(8.0, (product, axis) => product * axis.Values.Count);
            decoder = context.Decoder(sent.PortType ?? throw new InvalidDataException());
            buffer = context.CreateLiveBuffer<IMessage>((int)Math.Clamp(MostWaitingBytes / bytes, 16, 1 << 16), Overflow.DropOldest);
            (stream, next) = (from, wasRetained ? null : 0);
            return header.TrySetResult(sent);
        }

        if (from == stream && from is not null)
            return false;
        if (Layout(sent) != Layout(header.Task.Result))
        {
            context.Warn(
                $"A publisher with another port type, site or axes has started on {name}, and is left out. Run again to take it up."
            );
            return false;
        }

        context.Warn($"The publisher of {name} has started again, or there are two. The stream goes on with the latest.");
        (stream, next, hasRestarted) = (from, wasRetained ? null : 0, true);
        return true;
    }
}
