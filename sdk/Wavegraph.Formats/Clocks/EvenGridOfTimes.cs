namespace Wavegraph.Formats;

/// <summary>Tells whether times keep to a rate. It starts afresh now and then, so that a crystal's drift does not count.</summary>
/// <param name="rate">Times a second.</param>
/// <param name="tolerance">The share of an interval by which a time may miss the grid.</param>
internal sealed class EvenGridOfTimes(double rate, double tolerance = 0.01)
{
    private const int LongestStretch = 1000;

    private double start;
    private int steps = LongestStretch;

    /// <summary>Takes the next time, and says whether it is on the grid. After one that is not, the grid starts there.</summary>
    public bool Keeps(double time)
    {
        var isOn = ++steps > LongestStretch || Math.Abs((time - start) * rate - steps) < tolerance;
        if (!isOn || steps >= LongestStretch)
            (start, steps) = (time, 0);
        return isOn;
    }
}
