using System.Threading.Tasks.Dataflow;

namespace Wavegraph.Runtime.Execution;

/// <summary>
/// The Dataflow blocks of a run. The sources need a credit to start a tick and get it back when every node has passed that
/// tick. So all queues together hold a fixed number of ticks, no block ever has to refuse one, and nothing can deadlock.
/// </summary>
internal sealed class Pipeline : IDisposable
{
    private static readonly DataflowLinkOptions Propagating = new() { PropagateCompletion = true };
    private static readonly TimeSpan StoppingTime = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource stop;
    private readonly SemaphoreSlim credits;
    private readonly BroadcastBlock<Tick> start;
    private readonly List<Task> completions = [];
    private readonly int[] readersOfWire;
    private readonly int stageCount;
    private readonly TickLength length;
    private readonly CancellationToken abort;
    private Exception? failure;

    public Pipeline(IReadOnlyList<Stage> stages, int wires, RunOptions options)
    {
        abort = options.Abort;
        stop = CancellationTokenSource.CreateLinkedTokenSource(abort);
        credits = new(options.BatchesInFlight);
        length = new(options.BatchMessages);
        readersOfWire = ReadersOf(stages, wires);

        start = new(null, new() { CancellationToken = stop.Token });
        var exits = new Dictionary<Stage, ISourceBlock<Tick>>();
        foreach (var stage in stages.Where(stage => !stage.IsSource))
        {
            var feeders = stage.Inlets.Select(inlet => exits.GetValueOrDefault(inlet.From, start)).Distinct().DefaultIfEmpty(start);
            var readers = stages.Count(other => other.Inlets.Any(inlet => inlet.From == stage));
            exits[stage] = Branch(Run(stage, feeders.Aggregate(Join)), readers);
            stageCount++;
        }
    }

    /// <summary>How many inputs read each wire.</summary>
    public static int[] ReadersOf(IEnumerable<Stage> stages, int wires)
    {
        var readers = new int[wires];
        foreach (var inlet in stages.SelectMany(stage => stage.Inlets))
            readers[inlet.Wire]++;
        return readers;
    }

    public async Task RunAsync(SourceDriver driver)
    {
        var all = Task.WhenAll([Task.Run(() => ReadAsync(driver)), .. completions]);
        await all.WaitAsync(stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // After a failure or an abort, nodes get a moment to return, and one that is stuck is left behind.
        await all.WaitAsync(StoppingTime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        abort.ThrowIfCancellationRequested();
        if (failure is not null)
            throw failure;
        await all.ConfigureAwait(false);
    }

    public void Dispose()
    {
        stop.Dispose();
        credits.Dispose();
    }

    // Each tick is read in a turn of its own on the pool. The thread that read it then finds its first nodes at the top of its
    // queue, while the batch is in that core's cache, and another thread reads on.
    private async Task ReadAsync(SourceDriver driver)
    {
        try
        {
            for (var more = true; more;)
            {
                await credits.WaitAsync(stop.Token).ConfigureAwait(false);
                await Task.Yield();
                var tick = new Tick(readersOfWire, stageCount + 1);
                while (!driver.TryRead(tick, length.Messages))
                    await driver.WaitForArrivalAsync(stop.Token).ConfigureAwait(false);
                more = driver.Send(tick);
                start.Post(tick);
                Leave(tick);
            }

            start.Complete();
        }
        catch (Exception error) when (!stop.IsCancellationRequested)
        {
            Fail(error);
        }
    }

    private TransformBlock<Tick, Tick> Run(Stage stage, ISourceBlock<Tick> ticks)
    {
        if (stage.Copies.Count == 1)
            return Step(ticks, 1, tick => stage.Process(tick), leaves: true);
        return Step(Step(ticks, stage.Copies.Count, tick => stage.Process(tick), leaves: false), 1, stage.CheckOrder, leaves: true);
    }

    private TransformBlock<Tick, Tick> Step(ISourceBlock<Tick> ticks, int parallelism, Action<Tick> work, bool leaves)
    {
        Tick Guarded(Tick tick)
        {
            try
            {
                work(tick);
                if (leaves)
                    Leave(tick);
            }
            catch (Exception error)
            {
                Fail(error);
                throw;
            }

            return tick;
        }

        // Yielding the thread every few ticks keeps a fast node from starving those after it, when cores are few.
        var block = new TransformBlock<Tick, Tick>(
            Guarded,
            new()
            {
                CancellationToken = stop.Token,
                MaxDegreeOfParallelism = parallelism,
                MaxMessagesPerTask = 4,
            }
        );
        ticks.LinkTo(block, Propagating);
        completions.Add(block.Completion);
        return block;
    }

    private ISourceBlock<Tick> Join(ISourceBlock<Tick> one, ISourceBlock<Tick> other)
    {
        var join = new JoinBlock<Tick, Tick>(new() { CancellationToken = stop.Token });
        var single = new TransformBlock<Tuple<Tick, Tick>, Tick>(pair => pair.Item1, new() { CancellationToken = stop.Token });
        one.LinkTo(join.Target1, Propagating);
        other.LinkTo(join.Target2, Propagating);
        join.LinkTo(single, Propagating);
        return single;
    }

    private ISourceBlock<Tick> Branch(TransformBlock<Tick, Tick> ticks, int readers)
    {
        if (readers == 1)
            return ticks;
        var branches = new BroadcastBlock<Tick>(null, new() { CancellationToken = stop.Token });
        ticks.LinkTo(branches, Propagating);
        return branches;
    }

    private void Leave(Tick tick)
    {
        if (!tick.Leave())
            return;
        length.Learn(tick);
        credits.Release();
    }

    private void Fail(Exception error)
    {
        Interlocked.CompareExchange(ref failure, error, null);
        stop.Cancel();
    }
}
