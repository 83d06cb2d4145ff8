using System.Runtime.CompilerServices;

namespace Wavegraph;

/// <summary>An output of any type.</summary>
public abstract class Output
{
    private protected Output() { }

    /// <summary>Whether anything listens. A node may skip the work for an output that is not wired.</summary>
    public bool IsWired { get; internal set; }

    /// <summary>The header of the stream that leaves here. Set it when the node opens.</summary>
    public StreamHeader Header { get; set; } = StreamHeader.Empty;

    internal string Name { get; set; } = "";

    internal MessageClock Clock { get; set; } = new();

    internal double LastTime { get; set; } = double.NegativeInfinity;

    /// <summary>The lengths of the header's axes, which every message must fit.</summary>
    internal int[] Shape { get; set; } = [];

    internal List<Timed<IMessage>> Sent { get; set; } = [];

    internal IEnumerable<Timed<IMessage>>? Feed { get; private protected set; }

    internal string? OmittedBecause { get; private set; }

    /// <summary>
    /// Says, while the node opens, that this run has nothing for this output. Optional inputs go without it, and a required
    /// one stops the run with <paramref name="reason"/>, which should name the cause and the remedy.
    /// </summary>
    public void Omit(string reason) => OmittedBecause = reason;

    /// <summary>
    /// Promises that nothing earlier than this will be sent, so that no join waits for it. Infinity ends the stream. A message that
    /// breaks the promise stops the run.
    /// </summary>
    public void Advance(double time) => LastTime = time > LastTime ? time : LastTime;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Add(double time, IMessage message)
    {
        if (!(time >= LastTime) || time < Clock.Earliest || double.IsInfinity(time) || message is null)
            Refuse(time, message);
        if (Shape.Length > 0 && message!.Misfit(Shape) is { } shape)
            RefuseShape(time, shape);
        LastTime = time;
        if (IsWired)
            Sent.Add(new(time, message!));
    }

    internal InvalidOperationException OutOfOrder(double time, double previous) =>
        new($"Output '{Name}' was given the time {time} s after {previous} s. Times must be finite and never decrease.");

    private void RefuseShape(double time, string shape) =>
        throw new InputException(
            $"The message at {time:0.######} s on '{Name}' is {shape}, and its stream's header says {string.Join(" x ", Shape)} "
                + $"({string.Join(", ", Header.Axes.Select(axis => axis.Name))}). Correct the header or the messages where they are made."
        );

    private void Refuse(double time, IMessage? message) =>
        throw (
            message is null ? new InvalidOperationException($"Output '{Name}' was given null.")
            : time < Clock.Earliest
                ? new InvalidOperationException($"The node is marked Prompt, and sent late on '{Name}' at {time} s. Remove the mark.")
            : OutOfOrder(time, LastTime)
        );
}

/// <summary>An output. Time never decreases on it.</summary>
/// <typeparam name="T">The port type, or <see cref="IMessage"/> for the type that its header names.</typeparam>
public sealed class Output<T> : Output
    where T : class, IMessage
{
    /// <summary>Sends a message with the time of the message in hand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Send(T message) => Add(Clock.Now, message);

    /// <summary>Sends a message that describes another instant, such as a window's centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Send(T message, double time) => Add(time, message);

    /// <summary>Gives this output its header and all its messages. A node with no inputs calls it while it opens.</summary>
    public void Play(Feed<T> feed)
    {
        Header = feed.Header;
        Feed = feed.As<IMessage>().Messages;
    }
}
