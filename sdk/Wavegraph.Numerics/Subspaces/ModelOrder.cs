namespace Wavegraph.Numerics;

/// <summary>The rule for how many eigenvalues belong to signals.</summary>
/// <param name="Most">The greatest order.</param>
/// <param name="RangeDb">How far below the greatest eigenvalue a signal's may lie.</param>
/// <param name="OverNoise">How many times the least eigenvalue a signal's must exceed. A lone eigenvalue need not.</param>
public readonly record struct ModelOrder(int Most, double RangeDb, double OverNoise = 0)
{
    /// <param name="eigenvalues">Greatest first.</param>
    public int Of(ReadOnlySpan<double> eigenvalues)
    {
        var floor = Math.Max(eigenvalues.Length > 1 ? OverNoise * eigenvalues[^1] : 0, Math.Pow(10, -RangeDb / 10) * eigenvalues[0]);
        var order = 0;
        while (order < Math.Min(Most, eigenvalues.Length) && eigenvalues[order] > floor)
            order++;
        return order;
    }
}
