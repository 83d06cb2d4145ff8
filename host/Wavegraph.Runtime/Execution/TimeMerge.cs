namespace Wavegraph.Runtime.Execution;

/// <summary>
/// Hands a node the messages of several inputs in order of time. A message waits until every other input has a later one, has
/// promised to have no earlier one or has ended, so the order never depends on how the streams were cut into batches. Only an input
/// whose live sources have died is not waited for, and only while another's are alive.
/// </summary>
internal sealed class TimeMerge(IReadOnlyList<Inlet> inlets, NodeRecord record, long mostBytes)
{
    // At equal times the earlier backlog goes first, so the main input stands last.
    private readonly Backlog[] backlogs =
    [
        .. inlets
            .Select((inlet, receiver) => new Backlog(inlet, receiver, record.Node.Description.Inputs[inlet.Port].ReadFirst))
            .OrderBy(backlog => backlog.Inlet.Port == 0),
    ];

    private long bytes;

    // The node has been told that nothing earlier will come.
    private double reached = double.NegativeInfinity;

    /// <summary>Takes the tick's batches, delivers what can be delivered, and gives the state of all inputs together.</summary>
    /// <remarks>A node that retires gets all that waits, which may not fit its successor's headers.</remarks>
    public Batch Deliver(Tick tick, NodeInstance instance, bool isRetiring)
    {
        foreach (var backlog in backlogs)
            Take(tick.Take(backlog.Inlet.Wire), backlog);
        var liveness = backlogs.Select(backlog => backlog.Liveness).DefaultIfEmpty().Max();
        foreach (var backlog in backlogs)
            backlog.WasPassedOver |= backlog.IsPassedOver = (backlog.Liveness, liveness) is (Liveness.Dead, Liveness.Alive);

        while (Next(isRetiring) is { } backlog)
        {
            var message = backlog.Waiting.Dequeue();
            bytes -= message.Value.Bytes;
            reached = backlog.ReadFirst ? reached : message.Time;
            instance.Node.Clock.Set(message.Time, record.Node.Description.Prompt);
            instance.Receivers[backlog.Receiver].Deliver(message.Value);
        }

        record.MostWaiting = Math.Max(record.MostWaiting, backlogs.Sum(backlog => backlog.Waiting.Count));
        if (bytes > mostBytes)
        {
            var late = record.Node.Description.Inputs[backlogs.MinBy(backlog => backlog.Next)!.Inlet.Port].Name;
            throw new InvalidOperationException(
                $"More than {mostBytes >> 20} MB wait for its input '{late}' to catch up. Thin its other inputs, or run on a shorter recording."
            );
        }

        var horizon = backlogs.Min(backlog => (double?)backlog.Next) is > double.MinValue and < double.PositiveInfinity and var next
            ? next
            : (double?)null;
        reached = Math.Max(reached, horizon ?? reached);
        return new(null, Array.TrueForAll(backlogs, backlog => backlog.HasEnded), horizon, liveness);
    }

    /// <summary>A node's successor still needs its calibration.</summary>
    public void RepeatWhatCameFirst()
    {
        foreach (var backlog in backlogs.Where(backlog => !backlog.Last.IsIdle))
        {
            backlog.Waiting.Enqueue(backlog.Last);
            bytes += backlog.Last.Value.Bytes;
        }
    }

    private void Take(Batch batch, Backlog backlog)
    {
        backlog.HasEnded |= batch.IsLast;
        backlog.Liveness = backlog.HasEnded ? Liveness.None : batch.Liveness;
        backlog.Horizon = Math.Max(backlog.Horizon, batch.Horizon ?? double.NegativeInfinity);
        foreach (var message in batch.Messages ?? [])
        {
            if (backlog.WasPassedOver && message.Time < reached)
            {
                record.AddDropped();
                continue;
            }

            backlog.Waiting.Enqueue(message);
            bytes += message.Value.Bytes;
            if (backlog.ReadFirst)
                backlog.Last = message;
        }

        record.AddReceived(batch.Messages?.Count ?? 0);
    }

    private Backlog? Next(bool isRetiring)
    {
        Backlog? earliest = null;
        foreach (var backlog in backlogs)
        {
            if (
                (backlog.Waiting.Count > 0 || !isRetiring || backlog.ReadFirst)
                && backlog.Next < (earliest?.Next ?? double.PositiveInfinity)
            )
                earliest = backlog;
        }

        return earliest?.Waiting.Count > 0 ? earliest : null;
    }

    private sealed record Backlog(Inlet Inlet, int Receiver, bool ReadFirst)
    {
        public Queue<Timed<IMessage>> Waiting { get; } = new();

        public bool HasEnded { get; set; }

        /// <summary>The latest message of a stream that is read first.</summary>
        public Timed<IMessage> Last { get; set; }

        public double Horizon { get; set; } = double.MinValue;

        public Liveness Liveness { get; set; }

        public bool IsPassedOver { get; set; }

        public bool WasPassedOver { get; set; }

        /// <summary>The earliest that its next message counts as.</summary>
        public double Next =>
            Waiting.Count == 0 && (HasEnded || (IsPassedOver && !ReadFirst)) ? double.PositiveInfinity
            : ReadFirst ? double.NegativeInfinity
            : Waiting.TryPeek(out var message) ? message.Time
            : Horizon;
    }
}
