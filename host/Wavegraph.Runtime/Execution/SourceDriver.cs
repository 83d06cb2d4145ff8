using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Wavegraph.Runtime.Execution;

/// <summary>Reads all sources into ticks, always from the feed that is furthest behind, so that joins have little to hold.</summary>
internal sealed class SourceDriver(IReadOnlyList<Stage> sources, RunOptions options, Arrivals arrivals) : IDisposable
{
    // How often a silent live feed is asked again, so that it can notice the silence.
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(50);

    private readonly Cursor[] cursors =
    [
        .. from source in sources
        let watch = new SourceWatch(source.Copies[0])
        from port in Enumerable.Range(0, source.OutputWires.Length)
        where source.OutputWires[port] != Stage.Unwired
        select new Cursor(source, port, watch),
    ];

    /// <summary>How many seconds of signal have been read.</summary>
    public double Duration
    {
        get
        {
            var (first, last) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (var cursor in cursors)
                (first, last) = (Math.Min(first, cursor.Watch.First), Math.Max(last, cursor.Watch.Last));
            return Math.Max(last - first, 0);
        }
    }

    /// <summary>Whether the sources were stopped before their ends.</summary>
    public bool WasCutShort { get; private set; }

    /// <summary>Asks for no more ticks in the current pipeline, while the streams stay open for the next.</summary>
    public bool IsSuspended { get; set; }

    public bool HasEnded { get; private set; }

    /// <summary>How far each wire has been read, as <see cref="ParameterChange.Position"/> counts it.</summary>
    public Dictionary<string, long> Position => cursors.ToDictionary(cursor => cursor.Name, cursor => cursor.Steps);

    /// <summary>Reads no further than this, and then suspends. Null lifts the limit.</summary>
    public void SuspendAt(IReadOnlyDictionary<string, long>? position)
    {
        foreach (var cursor in cursors)
            cursor.LastStep = position?.GetValueOrDefault(cursor.Name) ?? long.MaxValue;
    }

    /// <summary>Reads a tick's messages, and says whether there is anything to <see cref="Send"/>.</summary>
    public bool TryRead(Tick tick, int mostMessages)
    {
        arrivals.Forget();
        if (Array.TrueForAll(cursors, cursor => !cursor.MayRead))
            IsSuspended = true;
        return (tick.SourceMessages = Read(mostMessages)) > 0
            || IsSuspended
            || options.Drain.IsCancellationRequested
            || Array.Exists(cursors, cursor => cursor.HasEnded && !cursor.EndWasSent)
            || Array.TrueForAll(cursors, cursor => cursor.HasEnded);
    }

    public Task WaitForArrivalAsync(CancellationToken stop) => arrivals.WaitAsync(LongestWait, stop);

    /// <summary>Puts what was read into the tick, and says whether more will follow.</summary>
    public bool Send(Tick tick)
    {
        WasCutShort = options.Drain.IsCancellationRequested && Array.Exists(cursors, cursor => !cursor.HasEnded);
        foreach (var cursor in cursors.Where(cursor => !cursor.EndWasSent))
        {
            cursor.EndWasSent = cursor.HasEnded |= WasCutShort;
            cursor.Source.Collect(tick, cursor.Source.Copies[0], cursor.Port, cursor.HasEnded, cursor.Liveness);
            if (cursor.IsLive && !cursor.HasEnded)
                cursor.Watch.Tell(Array.Exists(cursors, other => other.Liveness == Liveness.Alive));
        }

        foreach (var source in sources)
            source.Record.AddTick();
        if (Array.Exists(cursors, cursor => !cursor.HasEnded))
            return !IsSuspended;
        HasEnded = true;
        foreach (var source in sources)
            Finish(source);
        WarnOfInputsApart();
        return false;
    }

    public void Dispose()
    {
        foreach (var cursor in cursors)
            cursor.Messages.Dispose();
    }

    private void Finish(Stage source)
    {
        try
        {
            foreach (var cursor in cursors.Where(cursor => cursor.Source == source))
                cursor.Messages.Dispose();
            source.Copies[0].Node.RunFinish();
        }
        catch (Exception error)
        {
            throw new NodeFailedException(
                source.Record.Node.Name,
                cursors.FirstOrDefault(cursor => cursor.Source == source)?.Watch.Last,
                error
            );
        }
    }

    private void WarnOfInputsApart()
    {
        var inputs = cursors.DistinctBy(cursor => cursor.Source).Where(cursor => cursor.Output.Name != "truth").ToList();
        foreach (
            var cursor in inputs
                .Skip(1)
                .Where(cursor => !WasCutShort && cursor.Source.Record.Node.Description.Parameters.Any(it => it.Option == "offset"))
        )
            cursor.Watch.WarnIfApart(inputs[0].Watch, inputs[0].Source.Record.Node.Name);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Read(int mostMessages)
    {
        foreach (var cursor in cursors)
            cursor.IsIdle = false;
        var (count, bytes, began) = (0, 0L, 0L);
        Cursor? reading = null;
        try
        {
            while (count < mostMessages && bytes < options.BatchBytes && !options.Drain.IsCancellationRequested && Next() is { } next)
            {
                if (options.Horizon is { } horizon && Duration >= horizon())
                    break;
                if (next.Source != reading?.Source)
                {
                    reading?.Source.Record.AddTimeSince(began);
                    began = Stopwatch.GetTimestamp();
                }

                reading = next;
                if (!next.Messages.MoveNext())
                {
                    next.HasEnded = true;
                    next.Steps++;
                    continue;
                }

                var message = next.Messages.Current;
                if (message.IsIdle)
                {
                    next.Wait(message.Time);
                    continue;
                }

                next.Output.Add(message.Time + next.Shift, message.Value);
                if (!next.ReadFirst)
                    next.Watch.Saw(next.Output.LastTime);
                if (next.IsLive)
                    next.Watch.Heard();
                count++;
                next.Steps++;
                bytes += message.Value.Bytes;
            }
        }
        catch (Exception error) when (reading is not null)
        {
            throw new NodeFailedException(reading.Source.Record.Node.Name, reading.Output.LastTime, error);
        }

        reading?.Source.Record.AddTimeSince(began);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cursor? Next()
    {
        Cursor? behind = null;
        double? liveTime = null;
        foreach (var cursor in cursors)
        {
            if (!cursor.MayRead)
                continue;
            if (cursor.ReadFirst)
                return cursor.IsIdle ? null : cursor;
            if (cursor.IsLive)
                liveTime = Math.Max(liveTime ?? double.NegativeInfinity, cursor.Output.LastTime);
            if (!cursor.IsIdle && (behind is null || cursor.Output.LastTime < behind.Output.LastTime))
                behind = cursor;
        }

        // A file beside a live feed keeps its pace. A source that listens is no file, even if it has not had to wait yet.
        return behind is { IsLive: false } && behind.Output.LastTime > liveTime && !behind.Watch.MayBeLive ? null : behind;
    }

    private sealed class Cursor(Stage source, int port, SourceWatch watch)
    {
        public readonly Stage Source = source;
        public readonly int Port = port;
        public readonly SourceWatch Watch = watch;
        public readonly double Shift = source.Copies[0].Shift;
        public readonly Output Output = source.Copies[0].Outputs[port];
        public readonly bool ReadFirst = source.Record.Node.Description.Outputs[port].ReadFirst;
        public readonly IEnumerator<Timed<IMessage>> Messages = (source.Copies[0].Outputs[port].Feed ?? []).GetEnumerator();
        public long Steps,
            LastStep = long.MaxValue;
        public bool HasEnded,
            EndWasSent,
            IsIdle,
            IsLive;

        public string Name => $"{Source.Record.Node.Name}.{Output.Name}";

        public bool MayRead => !HasEnded && Steps < LastStep;

        public Liveness Liveness =>
            !IsLive || HasEnded ? Liveness.None
            : Watch.IsDead ? Liveness.Dead
            : Liveness.Alive;

        /// <summary>The feed has nothing just now. Unless the time is 0, it is that of its next message.</summary>
        public void Wait(double next)
        {
            IsIdle = IsLive = Watch.HasWaited = true;
            if (next == 0)
            {
                Watch.HeardNothing();
                return;
            }

            Watch.Heard();
            Output.Advance(next + Shift);
        }
    }
}
