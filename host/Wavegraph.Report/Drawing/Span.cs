namespace Wavegraph.Report.Drawing;

/// <summary>The range of an axis, which always has some length.</summary>
internal readonly record struct Span(double Min, double Max)
{
    // Beyond this a value is a numerical accident that no axis should follow.
    private const double Largest = 1e15;

    public double Length => Max - Min;

    public double Middle => (Min + Max) / 2;

    public static bool CanShow(double value) => Math.Abs(value) < Largest;

    public static Span Of(IEnumerable<double> values)
    {
        var (min, max) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var value in values)
        {
            if (CanShow(value))
                (min, max) = (Math.Min(min, value), Math.Max(max, value));
        }

        var least = Math.Max(1e-9 * Math.Abs(min), 1e-30);
        return min > max ? new(0, 1)
            : max - min > least ? new(min, max)
            : new(min - Math.Max(0.5, least), max + Math.Max(0.5, least));
    }

    /// <summary>From the near edge of an axis's first cell to the far edge of its last.</summary>
    public static Span OfCells(Axis axis)
    {
        var centres = Of(axis.Values);
        return centres.Widened(axis.Values.Count > 1 ? centres.Length / (axis.Values.Count - 1) / 2 : 0);
    }

    public Span Widened(double margin) => new(Min - margin, Max + margin);
}
