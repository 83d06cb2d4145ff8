using Wavegraph.Io.Recordings;

namespace Wavegraph.Io.Arrays;

/// <summary>The frames' times, which are checked when this is made and read again at each use.</summary>
internal sealed class ArrayTimes
{
    private readonly double start,
        end = double.NegativeInfinity;

    /// <param name="arrays">The times, as one array or as the elements of a cell.</param>
    /// <param name="name">What the user calls them.</param>
    /// <param name="scale">The seconds in their unit.</param>
    public ArrayTimes(IEnumerable<StoredArray> arrays, string name, double scale)
    {
        Seconds = arrays.SelectMany(array => array.Reals()).Select(time => scale * time);
        foreach (var time in Seconds)
        {
            if (!double.IsFinite(time) || time < end)
                throw new InputException($"The times in {name} must be finite and never decrease. Sort the frames.");
            (start, end) = (Count++ == 0 ? time : start, time);
        }
    }

    public long Count { get; }

    public IEnumerable<double> Seconds { get; }

    public double? MeanRate => end > start ? (Count - 1) / (end - start) : null;

    /// <summary>They are as even as the one that strays furthest from the grid.</summary>
    public bool AreEven(double? rate)
    {
        var (index, furthest) = (0L, 0.0);
        foreach (var time in Seconds)
            furthest = Math.Max(furthest, Math.Abs((time - start) * (rate ?? 1) - index++));
        return ArrayFrames.AreEven([0, 1 + furthest], 1);
    }
}
