namespace Wavegraph.Runtime.Execution;

/// <summary>The bell with which live feeds wake the sources' one reader, who holds no thread while it waits.</summary>
internal sealed class Arrivals
{
    private TaskCompletionSource bell = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public void Ring() => Volatile.Read(ref bell).TrySetResult();

    /// <summary>Call it before looking at the feeds, so that nothing that arrives afterwards is missed.</summary>
    public void Forget()
    {
        if (bell.Task.IsCompleted)
            Interlocked.Exchange(ref bell, new(TaskCreationOptions.RunContinuationsAsynchronously));
    }

    public async Task WaitAsync(TimeSpan longest, CancellationToken stop)
    {
        await bell.Task.WaitAsync(longest, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.ThrowIfCancellationRequested();
    }
}
