namespace Wavegraph.Formats;

/// <summary>Waits for the outside world while a node opens.</summary>
public static class Waiting
{
    /// <summary>Holds a node's opening until the outside world has told it enough, or the run is stopped.</summary>
    public static void Until(Func<bool> isReady, NodeContext context, Func<string> awaited)
    {
        while (!isReady())
        {
            GiveUpIfStopping(context, awaited);
            Thread.Sleep(10);
        }
    }

    /// <summary>Throws if the run has been stopped, naming what was awaited.</summary>
    // The inner exception tells the editor, which opens graphs to check them, that this is no mistake.
    public static void GiveUpIfStopping(NodeContext context, Func<string> awaited)
    {
        if (context.IsStopping)
            throw new InputException($"The run was stopped while it waited for {awaited()}.", new OperationCanceledException());
    }
}
