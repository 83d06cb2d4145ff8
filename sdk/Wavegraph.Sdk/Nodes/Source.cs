namespace Wavegraph;

/// <summary>A node with one output, <c>out</c>, and no input.</summary>
/// <typeparam name="T">What it sends.</typeparam>
public abstract class Source<T> : Node
    where T : class, IMessage
{
    /// <summary>What the source reads.</summary>
    public Output<T> Out { get; } = new();

    /// <summary>Gives the stream's header and its messages, which are taken only as fast as the graph can use them.</summary>
    protected abstract Feed<T> Read();

    /// <inheritdoc/>
    protected sealed override void Open() => Out.Play(Read());
}
