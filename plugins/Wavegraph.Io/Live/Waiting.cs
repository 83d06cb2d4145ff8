namespace Wavegraph.Io.Live;

internal static class Waiting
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

    // The inner exception tells the editor, which opens graphs to check them, that this is no mistake.
    public static void GiveUpIfStopping(NodeContext context, Func<string> awaited)
    {
        if (context.IsStopping)
            throw new InputException($"The run was stopped while it waited for {awaited()}.", new OperationCanceledException());
    }
}
