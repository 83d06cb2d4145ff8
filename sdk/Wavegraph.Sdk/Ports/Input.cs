using System.Runtime.CompilerServices;

namespace Wavegraph;

/// <summary>An input of any type.</summary>
public abstract class Input
{
    private StreamHeader? header;

    private protected Input() { }

    /// <summary>Whether a stream arrives here. Only an optional input can be without one.</summary>
    public bool IsPresent => header is not null;

    /// <summary>The header of the stream that arrives here.</summary>
    public StreamHeader Header =>
        header ?? throw new InvalidOperationException("This input has no stream. Check IsPresent, in Open or later.");

    /// <summary>Takes a stream, and gives the input to which its messages go.</summary>
    internal virtual Input Connect(StreamHeader stream)
    {
        header ??= stream;
        return this;
    }

    internal abstract void Deliver(IMessage message);
}

/// <summary>
/// An input. A node gets the messages of all its inputs in order of time, never of arrival. At equal times the main input,
/// which is the first declared, comes last, so that it sees the others' <see cref="Latest"/>.
/// </summary>
/// <typeparam name="T">The port type, or <see cref="IMessage"/> for any.</typeparam>
public sealed class Input<T> : Input
    where T : class, IMessage
{
    private Action<T>? handler;

    /// <summary>The last message so far, or null before the first.</summary>
    public T? Latest { get; private set; }

    /// <summary>Calls <paramref name="handle"/> for each message. Set it when the node opens.</summary>
    public void OnMessage(Action<T> handle) => handler += handle;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Deliver(IMessage message)
    {
        var typed = (T)message;
        Latest = typed;
        handler?.Invoke(typed);
    }
}
