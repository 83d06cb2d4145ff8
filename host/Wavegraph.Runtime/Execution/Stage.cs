using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wavegraph.Runtime.Execution;

/// <summary>An input that has a stream: which of the node's inputs it is, and which of a tick's batches it reads.</summary>
internal sealed record Inlet(int Port, int Wire, Stage From);

/// <summary>An opened node as the graph runs it. It answers each tick with one batch on every wired output.</summary>
internal sealed class Stage
{
    /// <summary>The wire of an output that nothing reads.</summary>
    public const int Unwired = -1;

    private readonly TimeMerge? merge;
    private readonly double[] lastSent;
    private readonly double[] handedOverAt;
    private ConcurrentQueue<NodeInstance> free;
    private readonly bool isPrompt;
    private bool finished;

    public Stage(NodeRecord record, IReadOnlyList<NodeInstance> copies, IReadOnlyList<Inlet> inlets, int[] outputWires, long joinBytes)
    {
        (Record, Copies, Inlets, OutputWires) = (record, copies, inlets, outputWires);
        (free, isPrompt) = (new(copies), record.Node.Description.Prompt);
        lastSent = [.. outputWires.Select(_ => double.NegativeInfinity)];
        handedOverAt = [.. lastSent];
        if (inlets.Count != 1)
            merge = new(inlets, record, joinBytes);
    }

    public NodeRecord Record { get; }

    /// <summary>The node, or several copies of a stateless one.</summary>
    public IReadOnlyList<NodeInstance> Copies { get; private set; }

    public IReadOnlyList<Inlet> Inlets { get; }

    public int[] OutputWires { get; }

    public bool IsSource => Record.Node.Description.Inputs.Count == 0;

    /// <summary>Whether a fresh node in its place would miss nothing but the past: it reads streams that still flow.</summary>
    public bool CanRestart => !IsSource && !finished;

    /// <summary>Lets other copies carry on, on the same wires, once these have passed their last tick.</summary>
    public void HandOverTo(IReadOnlyList<NodeInstance> successors)
    {
        for (var port = 0; port < lastSent.Length; port++)
            handedOverAt[port] = Math.Max(handedOverAt[port], Copies is [var only] ? only.Outputs[port].LastTime : lastSent[port]);
        (Copies, free) = (successors, new(successors));
        merge?.RepeatWhatCameFirst();
    }

    /// <summary>Passes a tick. A node that retires finishes, and its wires stay open for its successor.</summary>
    public void Process(Tick tick, bool isRetiring = false)
    {
        Record.AddTick();
        if (finished)
            return;
        var began = Stopwatch.GetTimestamp();
        if (!free.TryDequeue(out var instance))
            throw new UnreachableException("More batches are being processed than the node has copies.");
        try
        {
            if (Copies.Count > 1)
                Array.ForEach(instance.Outputs, output => output.LastTime = double.NegativeInfinity);
            var (_, ended, horizon, liveness) = merge?.Deliver(tick, instance, isRetiring) ?? Deliver(tick.Take(Inlets[0].Wire), instance);
            if (ended || isRetiring)
                Finish(instance);
            else if (horizon is { } time && double.IsFinite(time))
                Advance(instance, time);
            for (var port = 0; port < OutputWires.Length; port++)
                Collect(tick, instance, port, ended, liveness);

            // Copies may still be on their way to earlier ticks.
            if (Copies.Count == 1)
                finished = ended;
        }
        catch (Exception error)
        {
            throw new NodeFailedException(Record.Node.Name, instance.Node.Clock.Now, error);
        }
        finally
        {
            free.Enqueue(instance);
            Record.AddTimeSince(began);
        }
    }

    /// <summary>Moves what an output has sent into the tick.</summary>
    public void Collect(Tick tick, NodeInstance instance, int port, bool isLast, Liveness liveness)
    {
        var output = instance.Outputs[port];
        if (OutputWires[port] == Unwired)
            return;
        // A successor with a shorter delay would describe some instants a second time.
        if (output.Sent is [var first, ..] && first.Time <= handedOverAt[port])
            output.Sent.RemoveAll(message => message.Time <= handedOverAt[port]);
        var count = output.Sent.Count;
        tick.Put(
            OutputWires[port],
            new(count > 0 ? output.Sent : null, isLast || double.IsPositiveInfinity(output.LastTime), output.LastTime, liveness)
        );
        if (count > 0)
            output.Sent = new(Math.Min(count + 8, 4096));
        Record.AddSent(count);
    }

    /// <summary>Checks, once the ticks of parallel copies are back in order, that time does not decrease from one to the next.</summary>
    public void CheckOrder(Tick tick)
    {
        for (var port = 0; port < OutputWires.Length; port++)
        {
            if (OutputWires[port] == Unwired || tick.Peek(OutputWires[port]).Messages is not [var first, ..] messages)
                continue;
            if (first.Time < lastSent[port])
                throw new NodeFailedException(Record.Node.Name, first.Time, Copies[0].Outputs[port].OutOfOrder(first.Time, lastSent[port]));
            lastSent[port] = messages[^1].Time;
        }
    }

    private void Advance(NodeInstance instance, double time)
    {
        instance.Node.RunAdvance(time);
        foreach (var output in isPrompt ? instance.Outputs : [])
            output.Advance(time);
    }

    private void Finish(NodeInstance instance)
    {
        // Other copies of a stateless node may still be at earlier ticks, and it has no Finish.
        if (Copies.Count > 1)
            return;
        if (isPrompt)
            instance.Node.Clock.Earliest = double.PositiveInfinity;
        instance.Node.RunFinish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Batch Deliver(Batch batch, NodeInstance instance)
    {
        var (input, clock) = (instance.Receivers[0], instance.Node.Clock);
        var messages = CollectionsMarshal.AsSpan(batch.Messages);
        foreach (var message in messages)
        {
            clock.Set(message.Time, isPrompt);
            input.Deliver(message.Value);
        }

        Record.AddReceived(messages.Length);
        return batch;
    }
}
