namespace Wavegraph.Arrays.Reading;

/// <summary>The frames' times, which are checked when this is made and read again at each use.</summary>
internal sealed class ArrayTimes
{
    /// <param name="arrays">The times, as one array or as the elements of a cell.</param>
    /// <param name="name">What the user calls them.</param>
    /// <param name="scale">The seconds in their unit.</param>
    public ArrayTimes(IEnumerable<StoredArray> arrays, string name, double scale)
    {
        Seconds = arrays.SelectMany(array => array.Reals()).Select(time => scale * time);
        var end = double.NegativeInfinity;
        foreach (var time in Seconds)
        {
            if (!double.IsFinite(time) || time < end)
                throw new InputException($"The times in {name} must be finite and never decrease. Sort the frames.");
            (Count, end) = (Count + 1, time);
        }
    }

    public long Count { get; }

    public IEnumerable<double> Seconds { get; }
}
