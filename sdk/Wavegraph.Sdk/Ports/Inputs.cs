using System.Collections;
using System.Diagnostics;

namespace Wavegraph;

/// <summary>
/// An input that takes any number of wires, each as an <see cref="Input{T}"/> of its own, in the order in which the graph lists
/// them. That is also their order at equal times. <see cref="Input.Header"/> is the first one's.
/// </summary>
/// <typeparam name="T">The port type, or <see cref="IMessage"/> for any.</typeparam>
public sealed class Inputs<T> : Input, IReadOnlyList<Input<T>>
    where T : class, IMessage
{
    private readonly List<Input<T>> wires = [];

    /// <inheritdoc/>
    public int Count => wires.Count;

    /// <inheritdoc/>
    public Input<T> this[int index] => wires[index];

    /// <summary>Calls <paramref name="handle"/> for each message, with the number of its wire. Set it when the node opens.</summary>
    public void OnMessage(Action<int, T> handle)
    {
        foreach (var (index, wire) in wires.Index())
            wire.OnMessage(message => handle(index, message));
    }

    /// <inheritdoc/>
    public IEnumerator<Input<T>> GetEnumerator() => wires.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal override Input Connect(StreamHeader stream)
    {
        base.Connect(stream);
        wires.Add(new());
        return wires[^1].Connect(stream);
    }

    internal override void Deliver(IMessage message) => throw new UnreachableException();
}
