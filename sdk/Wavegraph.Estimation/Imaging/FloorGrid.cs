using System.Numerics.Tensors;

namespace Wavegraph.Estimation;

/// <summary>Evenly spaced points that cover an area, counted with x fastest.</summary>
public sealed class FloorGrid
{
    private const int MostCells = 1 << 24;

    /// <summary>Covers an area with points that are so many metres apart.</summary>
    public FloorGrid(Area area, double step)
    {
        var (columns, rows) = (Math.Round(area.Width / step) + 1, Math.Round(area.Depth / step) + 1);
        if (columns * rows > MostCells)
            throw TooFine(area, step);
        (Area, Step, Columns, Rows) = (area, step, (int)columns, (int)rows);
    }

    /// <summary>What it covers.</summary>
    public Area Area { get; }

    /// <summary>Metres from point to point.</summary>
    public double Step { get; }

    /// <summary>The points along x.</summary>
    public int Columns { get; }

    /// <summary>The points along y.</summary>
    public int Rows { get; }

    /// <summary>The number of points.</summary>
    public int Count => Columns * Rows;

    /// <summary>The axes of a map over this grid.</summary>
    public IReadOnlyList<Axis> Axes => [Axis.Even("y", "m", Area.MinY, Step, Rows), Axis.Even("x", "m", Area.MinX, Step, Columns)];

    /// <summary>A point's x.</summary>
    public double X(int cell) => Area.MinX + cell % Columns * Step;

    /// <summary>A point's y.</summary>
    public double Y(int cell) => Area.MinY + cell / Columns * Step;

    /// <summary>The point that is nearest to a place.</summary>
    public int CellAt(double x, double y) =>
        Math.Clamp((int)Math.Round((y - Area.MinY) / Step), 0, Rows - 1) * Columns
        + Math.Clamp((int)Math.Round((x - Area.MinX) / Step), 0, Columns - 1);

    /// <summary>A scaled copy of one value for each cell, as a message.</summary>
    public Spectrum Map(ReadOnlySpan<float> power, double scale)
    {
        var scaled = GC.AllocateUninitializedArray<float>(Count);
        TensorPrimitives.Multiply(power[..Count], (float)scale, scaled);
        return new(scaled, [Rows, Columns]);
    }

    internal static InputException TooFine(Area area, double step) =>
        new(
            $"A grid of {step} m over the site's area of {area.Width:0.##} by {area.Depth:0.##} m has too many cells. "
                + "Give a smaller \"area\", in metres, or a larger 'step'."
        );
}
