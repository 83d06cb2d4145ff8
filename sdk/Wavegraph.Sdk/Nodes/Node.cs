namespace Wavegraph;

/// <summary>
/// A step of a graph. Its ports are its public <see cref="Input{T}"/> and <see cref="Output{T}"/> properties, and its
/// help is its XML summary. Most nodes derive from <see cref="Source{T}"/>, <see cref="Transform{TIn, TOut}"/> or
/// <see cref="Sink{T}"/>. The runtime calls one method at a time, and disposes a node that is <see cref="IDisposable"/>.
/// </summary>
public abstract class Node
{
    private NodeContext? context;

    /// <summary>The time of the message in hand, in seconds. <see cref="Output{T}.Send(T)"/> passes it on.</summary>
    protected double Time => Clock.Now;

    /// <summary>What the run offers this node: randomness, warnings, files and extensions.</summary>
    protected NodeContext Context =>
        context ?? throw new InvalidOperationException("A node has no context before it opens. Move this code into Open.");

    /// <summary>The outputs that extensions have added, each by the name of its port type. See <see cref="NodeAttribute.ExtendedBy"/>.</summary>
    protected IReadOnlyDictionary<string, Output<IMessage>> AddedOutputs => Added;

    internal OrderedDictionary<string, Output<IMessage>> Added { get; } = [];

    internal MessageClock Clock { get; } = new();

    /// <summary>
    /// Runs once before any data flows, with the parameters set and the inputs' headers known. An output keeps the main
    /// input's header unless it is given another here.
    /// </summary>
    protected virtual void Open() { }

    /// <summary>Runs once when every input has ended. The node may still send, which is how a smoother works.</summary>
    protected virtual void Finish() { }

    internal void RunOpen(NodeContext run)
    {
        context = run;
        Open();
    }

    internal void RunFinish() => Finish();
}

/// <summary>The time of the message that a node is handling, shared with its outputs.</summary>
internal sealed class MessageClock
{
    public double Now;
}
