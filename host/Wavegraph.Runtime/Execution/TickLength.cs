namespace Wavegraph.Runtime.Execution;

/// <summary>
/// How many messages the sources put in a tick. Small frames can become large maps downstream, so it starts low, and grows only
/// while all that the nodes make of them can die young.
/// </summary>
internal sealed class TickLength(int most)
{
    private const long HeavyBytes = 4 << 20;

    private volatile int messages = 1;

    public int Messages => messages;

    /// <summary>Learns from a tick that every node has passed.</summary>
    public void Learn(Tick tick)
    {
        if (tick.SourceMessages == 0)
            return;
        var fitting = tick.SourceMessages * HeavyBytes / Math.Max(1, tick.Bytes);
        messages = (int)Math.Clamp(Math.Min(fitting, Math.Max(messages, 2L * tick.SourceMessages)), 1, most);
    }
}
