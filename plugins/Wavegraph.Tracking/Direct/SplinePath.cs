namespace Wavegraph.Tracking.Direct;

/// <summary>A level cubic B-spline over evenly timed slices. Its unknowns are x and y of each control point, then the height.</summary>
internal sealed class SplinePath
{
    public const int SlicesPerKnot = 5;

    /// <summary>The unknowns on the floor that shape one slice.</summary>
    public const int Reach = 8;

    private static readonly double[][] Weights = Tabulate(u =>
            [(1 - u) * (1 - u) * (1 - u) / 6, (3 * u - 6) * u * u / 6 + 2.0 / 3, (((3 - 3 * u) * u + 3) * u + 1) / 6, u * u * u / 6]
        ),
        Slopes = Tabulate(u => [-(1 - u) * (1 - u) / 2, (1.5 * u - 2) * u, (1 - 1.5 * u) * u + 0.5, u * u / 2]);

    public SplinePath(int slices, double sliceSeconds, double height)
    {
        (Values, KnotSeconds) = (new double[First(slices - 1) + Reach + 1], SlicesPerKnot * sliceSeconds);
        Values[Height] = height;
    }

    public double[] Values { get; }

    public double KnotSeconds { get; }

    /// <summary>The number of the last unknown.</summary>
    public int Height => Values.Length - 1;

    /// <summary>The first unknown that shapes a slice.</summary>
    public static int First(int slice) => 2 * (slice / SlicesPerKnot);

    /// <summary>The share of each of a slice's four control points in its place.</summary>
    public static ReadOnlySpan<double> Shares(int slice) => Weights[slice % SlicesPerKnot];

    public Point3 Place(int slice) => Mix(slice, Weights) with { Z = Values[Height] };

    public Point3 Velocity(int slice) => 1 / KnotSeconds * Mix(slice, Slopes);

    public void Move(ReadOnlySpan<double> steps)
    {
        for (var i = 0; i < Values.Length; i++)
            Values[i] += steps[i];
    }

    private static double[][] Tabulate(Func<double, double[]> basis) =>
        [.. Enumerable.Range(0, SlicesPerKnot).Select(slice => basis((slice + 0.5) / SlicesPerKnot))];

    private Point3 Mix(int slice, double[][] table)
    {
        var (x, y, first, shares) = (0.0, 0.0, First(slice), table[slice % SlicesPerKnot]);
        for (var i = 0; i < shares.Length; i++)
            (x, y) = (x + shares[i] * Values[first + 2 * i], y + shares[i] * Values[first + 2 * i + 1]);
        return new(x, y, 0);
    }
}
