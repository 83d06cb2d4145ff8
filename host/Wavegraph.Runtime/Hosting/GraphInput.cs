using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace Wavegraph.Runtime;

/// <summary>A wire that your program fills. Nothing is dropped: when the graph falls behind, sending waits.</summary>
/// <typeparam name="T">The port type.</typeparam>
public sealed class GraphInput<T>
    where T : class, IMessage
{
    private readonly ChannelWriter<Timed<IMessage>> queue;
    private readonly Action wake;

    internal GraphInput(ChannelWriter<Timed<IMessage>> queue, Action wake) => (this.queue, this.wake) = (queue, wake);

    /// <summary>Sends a message, which must not change afterwards. Start the run first. If it has failed, its error is thrown.</summary>
    /// <param name="time">Seconds, never fewer than the last message's.</param>
    /// <param name="message">The message.</param>
    /// <param name="cancel">Ends the wait.</param>
    public async ValueTask SendAsync(double time, T message, CancellationToken cancel = default)
    {
        ArgumentNullException.ThrowIfNull(message);
        try
        {
            await queue.WriteAsync(new(time, message), cancel).ConfigureAwait(false);
        }
        catch (ChannelClosedException closed) when (closed.InnerException is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        wake();
    }

    /// <summary>Ends the stream after what has been sent.</summary>
    public void Complete()
    {
        queue.TryComplete();
        wake();
    }
}
