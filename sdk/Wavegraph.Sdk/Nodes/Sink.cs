namespace Wavegraph;

/// <summary>A node with a main input, <c>in</c>, and no main output.</summary>
/// <typeparam name="T">What it takes.</typeparam>
public abstract class Sink<T> : Node
    where T : class, IMessage
{
    /// <summary>The main input.</summary>
    public Input<T> In { get; } = new();

    /// <summary>Prepares for a stream.</summary>
    protected virtual void Open(StreamHeader input) { }

    /// <summary>Handles one message.</summary>
    protected abstract void Process(T message);

    /// <inheritdoc/>
    protected sealed override void Open()
    {
        In.OnMessage(Process);
        Open(In.Header);
    }
}
