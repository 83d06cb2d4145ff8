using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>
/// The share of a window's energy, over all links, that one path on one link explains. Rows are the path's length from 0, and
/// columns the speed at which it shortens. Only the patch that is asked for is computed, from a few ranges and speeds between
/// which the complex response is interpolated.
/// </summary>
public sealed class DelayDopplerMap
{
    private const double MostCells = 1 << 24;

    private readonly RangeProfiles profiles;
    private readonly MirrorPairs pairs;
    private readonly RealMatrix toRows,
        toColumns,
        doppler;
    private readonly ComplexMatrix series,
        folded,
        atNodes,
        coarse,
        fine;
    private readonly double samples;
    private float scale;

    /// <param name="windows">The header of a stream of windows.</param>
    /// <param name="farthest">The longest path, in metres.</param>
    /// <param name="maxSpeed">The greatest speed either way, in metres a second.</param>
    /// <param name="rangeSteps">Rows to the range that the band resolves.</param>
    /// <param name="speedSteps">Columns to the speed that the window resolves: a multiple of 4.</param>
    public DelayDopplerMap(StreamHeader windows, double farthest, double maxSpeed, int rangeSteps, int speedSteps)
    {
        var site = windows.GetSite();
        if (windows.Axes is not [{ Values: { Count: > 1 } times }, _, _])
            throw new InputException("Doppler cannot be measured on windows of one frame. Raise the windows' 'length'.");
        if (site.OffsetsHz.Distinct().Count() < 2)
            throw new InputException("Delay cannot be measured on one subcarrier. Give this node frames with the whole band.");
        var interval = times[1] - times[0];
        if (maxSpeed > site.Wavelength / interval / 2)
        {
            throw new InputException(
                $"At {1 / interval:0.#} frames a second, speeds over {site.Wavelength / interval / 2:0.###} m/s look like "
                    + $"slower ones, and 'maxSpeed' is {maxSpeed}. Lower it, or record more frames a second."
            );
        }

        RangeStep = Site.LightSpeed / (site.OffsetsHz.Max() - site.OffsetsHz.Min()) / rangeSteps;
        SpeedStep = site.Wavelength / (times.Count * interval) / speedSteps;
        var (rows, eachWay) = (Math.Ceiling(farthest / RangeStep) + 1, Math.Ceiling(maxSpeed / SpeedStep));
        if (Math.Max(rows, times.Count) * 2 * eachWay > MostCells)
        {
            throw new InputException(
                $"A map out to {farthest:0} m and {maxSpeed} m/s, from windows of {times.Count} frames, is too large. "
                    + "Check that the site is in metres, shorten the windows or lower 'maxSpeed'."
            );
        }

        (Rows, Columns, FirstSpeed, samples) = (
            (int)rows,
            2 * (int)eachWay + 1,
            -eachWay * SpeedStep,
            (double)times.Count * site.OffsetsHz.Count
        );
        profiles = new(site, times.Count, (Rows - 1) * RangeStep);
        double[][] rowWeights = [.. Enumerable.Range(0, Rows).Select(row => profiles.Nodes.Weights(row * RangeStep))];
        toRows = RealMatrix.Create(Rows, profiles.Nodes.Count, (row, node) => rowWeights[row][node]);

        // One vector of nodes holds a block that is two resolved speeds wide, to about 1e-3.
        Block = 2 * speedSteps;
        var speeds = new ChebyshevNodes(Simd.Lanes, Block - 1);
        toColumns = RealMatrix.Create(speeds.Count, Block, (node, column) => speeds.Weights(column)[node]);
        Blocks = (Columns + Block - 1) / Block;
        pairs = new(times.Count);
        doppler = RealMatrix.Create(times.Count, Blocks * speeds.Count, (place, node) =>
        {
            var speed = FirstSpeed + (node / speeds.Count * Block + speeds[node % speeds.Count]) * SpeedStep;
            return pairs.Wave(place, -speed * interval / site.Wavelength);
        });
        (series, folded) = (new(toRows.Columns, doppler.Rows), new(toRows.Columns, doppler.Rows));
        (atNodes, coarse, fine) = (new(toRows.Columns, doppler.Columns), new(Rows, doppler.Columns), new(Rows, Block));
    }

    /// <summary>The number of ranges.</summary>
    public int Rows { get; }

    /// <summary>The number of speeds.</summary>
    public int Columns { get; }

    /// <summary>Columns come in blocks of this many.</summary>
    public int Block { get; }

    /// <summary>The blocks in a whole row. The last may reach beyond <see cref="Columns"/>.</summary>
    public int Blocks { get; }

    /// <summary>Metres from row to row.</summary>
    public double RangeStep { get; }

    /// <summary>The first column's speed, in metres a second.</summary>
    public double FirstSpeed { get; }

    /// <summary>Metres a second from column to column.</summary>
    public double SpeedStep { get; }

    /// <summary>The share of the window's frames in which any link heard anything.</summary>
    public double Heard { get; private set; }

    /// <summary>The longest straight path of any link by way of a point of the area, up to a height.</summary>
    public static double Farthest(Site site, double height) =>
        (
            from link in site.Links
            from x in new[] { site.Area.MinX, site.Area.MaxX }
            from y in new[] { site.Area.MinY, site.Area.MaxY }
            from z in new[] { 0, height }
            let corner = new Point3(x, y, z)
            select corner.DistanceTo(site.Receivers[link.Receiver])
                + (link.Transmitter is { } at ? corner.DistanceTo(site.Transmitters[at]) : 0)
        ).Max();

    /// <summary>Takes the window that the next patches are of.</summary>
    public void Observe(CsiWindow window)
    {
        profiles.Observe(window);
        var (energy, heard) = (0.0, 0);
        foreach (var frame in profiles.Energies)
            (energy, heard) = (energy + frame, heard + (frame > 0 ? 1 : 0));
        (scale, Heard) = (energy > 0 ? (float)(1 / Math.Sqrt(samples * energy)) : 0, (double)heard / profiles.Energies.Length);
    }

    /// <summary>Writes a patch of one link's map, as [row, column].</summary>
    [MethodImpl(Simd.Hot)]
    public void Fill(int link, int firstRow, int rows, int firstBlock, int blocks, Span<float> into)
    {
        // The response is toRows·profiles·doppler·toColumns, and the number of rows decides which product is cheaper to take first.
        var (weights, values, nodes) = (toRows.RowRange(firstRow, rows), fine.RowRange(0, rows), toColumns.Rows);
        var (waves, atSpeeds) = (
            doppler.ColumnRange(firstBlock * nodes, blocks * nodes),
            coarse.RowRange(0, rows).ColumnRange(0, blocks * nodes)
        );
        if (rows <= series.Rows)
        {
            series.RowRange(0, rows).SetProduct(weights, profiles[link]);
            atSpeeds.SetProduct(Fold(series.RowRange(0, rows)), waves);
        }
        else
        {
            atNodes.ColumnRange(0, waves.Columns).SetProduct(Fold(profiles[link]), waves);
            atSpeeds.SetProduct(weights, atNodes.ColumnRange(0, waves.Columns));
        }

        for (var block = 0; block < blocks; block++)
        {
            values.SetProduct(atSpeeds.ColumnRange(block * nodes, nodes), toColumns);
            for (var row = 0; row < rows; row++)
                Square(values.RealOf(row), values.ImaginaryOf(row), into.Slice((row * blocks + block) * Block, Block));
        }
    }

    [MethodImpl(Simd.Hot)]
    private ComplexMatrix Fold(in ComplexMatrix overTime)
    {
        for (var row = 0; row < overTime.Rows; row++)
            pairs.Fold(overTime.RealOf(row), overTime.ImaginaryOf(row), folded.RealOf(row), folded.ImaginaryOf(row));
        return folded.RowRange(0, overTime.Rows);
    }

    [MethodImpl(Simd.Inline)]
    private void Square(Span<float> real, Span<float> imaginary, Span<float> into)
    {
        Span<Vector256<float>> reals = Simd.Vectors(real),
            imaginaries = Simd.Vectors(imaginary),
            shares = Simd.Vectors(into);
        for (var i = 0; i < shares.Length; i++)
        {
            Vector256<float> x = reals[i] * scale,
                y = imaginaries[i] * scale;
            shares[i] = Simd.Fma(x, x, y * y);
        }
    }
}
