namespace Wavegraph.Runtime.Execution;

/// <summary>
/// Hands a node the messages of several inputs in order of time. A message waits until every other input has a later one or
/// has ended, so the order never depends on how the streams were cut into batches.
/// </summary>
internal sealed class TimeMerge(IReadOnlyList<Inlet> inlets, NodeRecord record, long mostBytes)
{
    // At equal times the earlier lane goes first, so the main input stands last.
    private readonly Lane[] lanes =
    [
        .. inlets.OrderBy(inlet => inlet.Port == 0).Select(inlet => new Lane(inlet, record.Node.Description.Inputs[inlet.Port].ReadFirst)),
    ];

    private long bytes;

    /// <summary>Takes the tick's batches, delivers what can be delivered, and says whether all inputs have ended.</summary>
    /// <remarks>A node that retires gets all that waits, which may not fit its successor's headers.</remarks>
    public bool Deliver(Tick tick, NodeInstance instance, bool isRetiring)
    {
        foreach (var lane in lanes)
        {
            var batch = tick.Take(lane.Inlet.Wire);
            lane.HasEnded |= batch.IsLast;
            foreach (var message in batch.Messages ?? [])
            {
                lane.Waiting.Enqueue(message);
                bytes += message.Value.Bytes;
                if (lane.ReadFirst)
                    lane.Last = message;
            }

            record.AddReceived(batch.Messages?.Count ?? 0);
        }

        while (Next(isRetiring) is { } lane)
        {
            var message = lane.Waiting.Dequeue();
            bytes -= message.Value.Bytes;
            instance.Node.Clock.Now = message.Time;
            instance.Inputs[lane.Inlet.Port].Deliver(message.Value);
        }

        record.MostWaiting = Math.Max(record.MostWaiting, lanes.Sum(lane => lane.Waiting.Count));
        if (bytes > mostBytes)
        {
            var late = record.Node.Description.Inputs[lanes.First(lane => lane.IsAwaited).Inlet.Port].Name;
            throw new InvalidOperationException(
                $"More than {mostBytes >> 20} MB wait for its input '{late}' to catch up. Thin its other inputs, or run on a shorter recording."
            );
        }

        return Array.TrueForAll(lanes, lane => lane.HasEnded);
    }

    /// <summary>A node's successor still needs its calibration.</summary>
    public void RepeatWhatCameFirst()
    {
        foreach (var lane in lanes.Where(lane => !lane.Last.IsIdle))
        {
            lane.Waiting.Enqueue(lane.Last);
            bytes += lane.Last.Value.Bytes;
        }
    }

    private Lane? Next(bool isRetiring)
    {
        foreach (var lane in lanes)
        {
            if (lane.ReadFirst && (lane.Waiting.Count > 0 || !lane.HasEnded))
                return lane.IsAwaited ? null : lane;
        }

        Lane? earliest = null;
        foreach (var lane in lanes)
        {
            if (lane.IsAwaited && !isRetiring)
                return null;
            if (lane.Waiting.Count > 0 && (earliest is null || lane.Waiting.Peek().Time < earliest.Waiting.Peek().Time))
                earliest = lane;
        }

        return earliest;
    }

    private sealed record Lane(Inlet Inlet, bool ReadFirst)
    {
        public Queue<Timed<IMessage>> Waiting { get; } = new();

        public bool HasEnded { get; set; }

        /// <summary>The latest message of a stream that is read first.</summary>
        public Timed<IMessage> Last { get; set; }

        public bool IsAwaited => Waiting.Count == 0 && !HasEnded;
    }
}
