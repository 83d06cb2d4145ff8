namespace Wavegraph.Runtime.Execution;

/// <summary>
/// Hands a node the messages of several inputs in order of time. A message waits until every other input has a later one or
/// has ended, so the order never depends on how the streams were cut into batches.
/// </summary>
internal sealed class TimeMerge(IReadOnlyList<Inlet> inlets, NodeRecord record, long mostBytes)
{
    // At equal times the earlier backlog goes first, so the main input stands last.
    private readonly Backlog[] backlogs =
    [
        .. inlets
            .OrderBy(inlet => inlet.Port == 0)
            .Select(inlet => new Backlog(inlet, record.Node.Description.Inputs[inlet.Port].ReadFirst)),
    ];

    private long bytes;

    /// <summary>Takes the tick's batches, delivers what can be delivered, and says whether all inputs have ended.</summary>
    /// <remarks>A node that retires gets all that waits, which may not fit its successor's headers.</remarks>
    public bool Deliver(Tick tick, NodeInstance instance, bool isRetiring)
    {
        foreach (var backlog in backlogs)
        {
            var batch = tick.Take(backlog.Inlet.Wire);
            backlog.HasEnded |= batch.IsLast;
            foreach (var message in batch.Messages ?? [])
            {
                backlog.Waiting.Enqueue(message);
                bytes += message.Value.Bytes;
                if (backlog.ReadFirst)
                    backlog.Last = message;
            }

            record.AddReceived(batch.Messages?.Count ?? 0);
        }

        while (Next(isRetiring) is { } backlog)
        {
            var message = backlog.Waiting.Dequeue();
            bytes -= message.Value.Bytes;
            instance.Node.Clock.Now = message.Time;
            instance.Inputs[backlog.Inlet.Port].Deliver(message.Value);
        }

        record.MostWaiting = Math.Max(record.MostWaiting, backlogs.Sum(backlog => backlog.Waiting.Count));
        if (bytes > mostBytes)
        {
            var late = record.Node.Description.Inputs[backlogs.First(backlog => backlog.IsAwaited).Inlet.Port].Name;
            throw new InvalidOperationException(
                $"More than {mostBytes >> 20} MB wait for its input '{late}' to catch up. Thin its other inputs, or run on a shorter recording."
            );
        }

        return Array.TrueForAll(backlogs, backlog => backlog.HasEnded);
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

    private Backlog? Next(bool isRetiring)
    {
        foreach (var backlog in backlogs)
        {
            if (backlog.ReadFirst && (backlog.Waiting.Count > 0 || !backlog.HasEnded))
                return backlog.IsAwaited ? null : backlog;
        }

        Backlog? earliest = null;
        foreach (var backlog in backlogs)
        {
            if (backlog.IsAwaited && !isRetiring)
                return null;
            if (backlog.Waiting.Count > 0 && (earliest is null || backlog.Waiting.Peek().Time < earliest.Waiting.Peek().Time))
                earliest = backlog;
        }

        return earliest;
    }

    private sealed record Backlog(Inlet Inlet, bool ReadFirst)
    {
        public Queue<Timed<IMessage>> Waiting { get; } = new();

        public bool HasEnded { get; set; }

        /// <summary>The latest message of a stream that is read first.</summary>
        public Timed<IMessage> Last { get; set; }

        public bool IsAwaited => Waiting.Count == 0 && !HasEnded;
    }
}
