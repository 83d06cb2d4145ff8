namespace Wavegraph.Formats;

/// <summary>Warns when frames that a node takes for evenly spaced turn out not to be, as a live or assumed stream may.</summary>
public sealed class EvennessWatch(double rate, NodeContext context)
{
    private readonly EvenGridOfTimes grid = new(rate, tolerance: 0.5);
    private bool wasLost,
        hasWarned;

    /// <summary>Takes the next frame.</summary>
    public void Add(double time, CsiFrame frame)
    {
        // Resampling leaves most of a long silence out, after frames that are lost.
        if (!grid.Keeps(time) && !wasLost && !hasWarned)
        {
            hasWarned = true;
            context.Warn(
                $"At {time:0.##} s the frames are not evenly spaced at {rate:0.#} a second, so the frequencies of '{context.Name}' are wrong there. "
                    + "Put signal.resample before it."
            );
        }

        wasLost = frame.IsLost(0);
    }
}
