using System.Diagnostics;

namespace Wavegraph.Tracking.Direct;

/// <summary>
/// A second core for steps of a tenth of a millisecond, which is about what waking a thread takes. A pool thread therefore stays
/// awake for the next step, but only briefly, and only while the pool has no other work.
/// </summary>
internal sealed class Partner : IThreadPoolWorkItem
{
    private static readonly TimeSpan Patience = TimeSpan.FromMicroseconds(400);

    private Task? offered;
    private bool isAwake;

    /// <summary>Does both, side by side if the partner is free in time.</summary>
    public void Run(Action one, Action other)
    {
        var task = new Task(other);
        Volatile.Write(ref offered, task);
        if (Environment.ProcessorCount > 1 && !Interlocked.Exchange(ref isAwake, true))
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        try
        {
            one();
        }
        finally
        {
            TryTake();
            for (var spin = new SpinWait(); !task.IsCompleted;)
                spin.SpinOnce(sleep1Threshold: -1);
        }

        task.GetAwaiter().GetResult();
    }

    void IThreadPoolWorkItem.Execute()
    {
        var (spin, idleSince) = (new SpinWait(), Stopwatch.GetTimestamp());
        do
        {
            if (TryTake())
                (spin, idleSince) = (new(), Stopwatch.GetTimestamp());
            spin.SpinOnce(sleep1Threshold: -1);
        } while (Stopwatch.GetElapsedTime(idleSince) < Patience && ThreadPool.PendingWorkItemCount == 0);

        Volatile.Write(ref isAwake, false);
    }

    private bool TryTake()
    {
        var task = Interlocked.Exchange(ref offered, null);
        task?.RunSynchronously(TaskScheduler.Default);
        return task is not null;
    }
}
