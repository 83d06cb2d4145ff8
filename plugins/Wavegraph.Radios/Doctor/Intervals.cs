namespace Wavegraph.Radios.Doctor;

/// <summary>The times between packets, in level memory: a histogram whose bins are 2 % wide.</summary>
internal sealed class Intervals
{
    private const double Shortest = 1e-7,
        BinWidth = 0.02;

    private readonly (long Count, double Sum)[] bins = new (long, double)[1500];

    public long Count { get; private set; }

    public double Total { get; private set; }

    public double Longest { get; private set; }

    public void Add(double seconds)
    {
        ref var bin = ref bins[(int)Math.Clamp(Math.Log(seconds / Shortest) / BinWidth, 0, bins.Length - 1)];
        (bin, Count, Total, Longest) = ((bin.Count + 1, bin.Sum + seconds), Count + 1, Total + seconds, Math.Max(Longest, seconds));
    }

    public double Quantile(double share)
    {
        var passed = 0L;
        var bin = bins.First(bin => (passed += bin.Count) > share * Count);
        return bin.Sum / bin.Count;
    }

    public long CountAbove(double seconds) => bins.Where(bin => bin.Sum > seconds * bin.Count).Sum(bin => bin.Count);
}
