using System.Threading.Channels;

namespace Wavegraph;

/// <summary>What a live source drops when the graph falls behind.</summary>
public enum Overflow
{
    /// <summary>The item that has waited longest, so that the output stays current.</summary>
    DropOldest,

    /// <summary>The item that just came, so that what is processed has long unbroken stretches.</summary>
    DropNewest,
}

/// <summary>A bounded queue between a live source's thread and the graph. Neither side ever waits for the other.</summary>
/// <typeparam name="T">What arrives: messages, or datagrams that the source decodes as it reads them.</typeparam>
public sealed class LiveBuffer<T>
    where T : class
{
    private readonly Channel<Timed<T>> channel;
    private readonly Action wake;
    private readonly Action dropped;

    internal LiveBuffer(int capacity, Overflow whenFull, Action wake, Action dropped)
    {
        (this.wake, this.dropped) = (wake, dropped);
        var mode = whenFull == Overflow.DropOldest ? BoundedChannelFullMode.DropOldest : BoundedChannelFullMode.DropWrite;
        channel = Channel.CreateBounded<Timed<T>>(new BoundedChannelOptions(capacity) { FullMode = mode }, _ => dropped());
    }

    /// <summary>Hands over one item.</summary>
    public void Offer(double time, T item)
    {
        if (channel.Writer.TryWrite(new(time, item)))
            wake();
        else
            dropped();
    }

    /// <summary>Ends the stream after what waits. With an error, the run fails there.</summary>
    public void Complete(Exception? error = null)
    {
        channel.Writer.TryComplete(error);
        wake();
    }

    /// <summary>The items, with an idle sign whenever none waits, as a <see cref="Feed{T}"/> wants them.</summary>
    public IEnumerable<Timed<T>> Read()
    {
        try
        {
            while (!channel.Reader.Completion.IsCompleted)
                yield return channel.Reader.TryRead(out var item) ? item : default;
            channel.Reader.Completion.GetAwaiter().GetResult();
        }
        finally
        {
            // A run that stops early still accounts for every item.
            channel.Writer.TryComplete();
            while (channel.Reader.TryRead(out _))
                dropped();
        }
    }
}
