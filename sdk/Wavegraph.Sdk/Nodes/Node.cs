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

    /// <summary>The outputs that <see cref="NodeAttribute.ExtendedBy"/> or <see cref="ParameterAttribute.NamesOutputs"/> has added, by name.</summary>
    protected IReadOnlyDictionary<string, Output<IMessage>> AddedOutputs => Added;

    /// <summary>For a source: the seconds that are added to all its times, after its <see cref="StartTime"/> has been allowed for.</summary>
    protected virtual double TimeShift => 0;

    internal double Shift => TimeShift;

    internal OrderedDictionary<string, Output<IMessage>> Added { get; } = [];

    internal MessageClock Clock { get; } = new();

    /// <summary>
    /// Runs when the graph is validated, on an object of its own that has its parameters and no context. It throws an
    /// <see cref="InputException"/> for a mistake that their declarations cannot catch.
    /// </summary>
    /// <param name="declared">What the declarations tell of the main input: at most its port type, columns and facts.</param>
    protected virtual void Validate(StreamHeader declared) { }

    /// <summary>
    /// Runs once before any data flows, with the parameters set and the inputs' headers known. An output keeps the main
    /// input's header unless it is given another here.
    /// </summary>
    protected virtual void Open() { }

    /// <summary>
    /// Runs now and then, also while the inputs are silent, to say that no message earlier than this is still to come. A node that
    /// holds messages back may send those that are settled, and calls <see cref="Output.Advance"/>. What it sends must not depend on
    /// when this runs.
    /// </summary>
    protected virtual void Advance(double time) { }

    /// <summary>Runs once when every input has ended. The node may still send, which is how a smoother works.</summary>
    protected virtual void Finish() { }

    internal void RunOpen(NodeContext run)
    {
        context = run;
        Open();
    }

    internal void RunValidate(StreamHeader declared) => Validate(declared);

    internal void RunAdvance(double time) => Advance(time);

    internal void RunFinish() => Finish();
}

/// <summary>The time of the message that a node is handling, shared with its outputs.</summary>
internal sealed class MessageClock
{
    public double Now;

    /// <summary>What a prompt node may not send before.</summary>
    public double Earliest = double.NegativeInfinity;

    public void Set(double time, bool isPrompt)
    {
        Now = time;
        Earliest = isPrompt ? time : double.NegativeInfinity;
    }
}
