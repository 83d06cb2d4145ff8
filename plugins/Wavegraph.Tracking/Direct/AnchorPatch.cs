using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Direct;

/// <summary>The part of one anchor's map that a cloud lies on: the share of a window's energy that each particle explains there.</summary>
internal sealed class AnchorPatch(DelayDopplerMap map)
{
    private readonly float[] values = new float[map.Rows * map.Blocks * map.Block],
        cells = new float[2 * map.Rows * map.Blocks * map.Block];
    private int top,
        left,
        height,
        width;
    private Point3 anchor;

    /// <summary>Moves to an anchor, and gives the greatest share that any particle within the bounds can have.</summary>
    [MethodImpl(Simd.Hot)]
    public float Cover(CloudBounds bounds, int link, Point3 place)
    {
        var (ranges, speeds) = bounds.SeenFrom(anchor = place);
        var rows = CellsOf(ranges * (1 / map.RangeStep), 0, map.Rows);
        var columns = CellsOf(speeds * (1 / map.SpeedStep), map.Columns / 2, map.Columns);
        var (firstBlock, lastBlock) = (columns.First / map.Block, (columns.Last + 1) / map.Block);
        (top, height) = (rows.First, rows.Last - rows.First + 2);
        (left, width) = (firstBlock * map.Block, (lastBlock - firstBlock + 1) * map.Block);
        map.Fill(link, top, height, firstBlock, width / map.Block, values);
        PairRows();
        return (float)Interval.Around<Eight>(values.AsSpan(0, height * width)).High;
    }

    /// <summary>Adds the map's value at each particle's range and closing speed, read bilinearly, to its log-likelihood.</summary>
    [MethodImpl(Simd.Hot)]
    public unsafe void AddTo<T>(ParticleCloud cloud)
        where T : unmanaged, ILanes<T>
    {
        // Short loops over a block let the processor overlap many particles, where one long loop would wait for each result.
        const int AtOnce = 64;
        var block = stackalloc Spot<T>[AtOnce];
        var sums = Simd.Vectors<T>(cloud.LogLikelihoods);
        for (var start = 0; start < sums.Length; start += AtOnce)
        {
            var spots = new Span<Spot<T>>(block, Math.Min(AtOnce, sums.Length - start));
            Measure(cloud, start, anchor, spots);
            Locate(spots);
            Read(block, sums.Slice(start, spots.Length));
        }
    }

    /// <summary>Writes the sum of each particle's shares over all anchors in the place of its log-likelihood.</summary>
    public void SumShares(ParticleCloud cloud, Site site)
    {
        var bounds = CloudBounds.Of<Eight>(cloud);
        cloud.LogLikelihoods.Clear();
        foreach (var (index, link) in site.Links.Index())
        {
            Cover(bounds, index, site.Receivers[link.Receiver]);
            AddTo<Eight>(cloud);
        }
    }

    /// <summary>The first and the last cell, between so many values, that an interval touches.</summary>
    private static (int First, int Last) CellsOf(Interval places, int zero, int values)
    {
        const double Rounding = 0.01;
        var first = Math.Clamp((int)(places.Low + zero - Rounding), 0, values - 2);
        return (first, Math.Clamp((int)(places.High + zero + Rounding), first, values - 2));
    }

    // With each value beside the one below it, a cell's four corners are one load and not four gathers.
    [MethodImpl(Simd.Hot)]
    private void PairRows()
    {
        var singles = MemoryMarshal.Cast<float, Vector256<uint>>(values.AsSpan(0, height * width));
        var pairs = MemoryMarshal.Cast<float, Vector256<ulong>>(cells.AsSpan());
        for (int upper = 0, lower = width / Simd.Lanes; lower < singles.Length; upper++, lower++)
        {
            pairs[2 * upper] = Vector256.WidenLower(singles[upper]) | (Vector256.WidenLower(singles[lower]) << 32);
            pairs[2 * upper + 1] = Vector256.WidenUpper(singles[upper]) | (Vector256.WidenUpper(singles[lower]) << 32);
        }
    }

    /// <summary>Writes metres and metres a second, which <see cref="Locate"/> then turns into cells.</summary>
    [MethodImpl(Simd.Hot)]
    private static unsafe void Measure<T>(ParticleCloud cloud, int start, Point3 anchor, Span<Spot<T>> spots)
        where T : unmanaged, ILanes<T>
    {
        T* x = cloud.Address<T>(PlanarState.X) + start,
            y = cloud.Address<T>(PlanarState.Y) + start,
            z = cloud.Address<T>(DirectState.Z) + start,
            vx = cloud.Address<T>(PlanarState.Vx) + start,
            vy = cloud.Address<T>(PlanarState.Vy) + start;
        T ax = (float)anchor.X,
            ay = (float)anchor.Y,
            az = (float)anchor.Z;
        foreach (ref var spot in spots)
        {
            var (dx, dy, dz) = (ax - *x++, ay - *y++, az - *z++);
            var range = spot.Down = T.Sqrt(T.Fma(dx, dx, T.Fma(dy, dy, T.Fma(dz, dz, 1e-12f))));
            spot.Across = T.Fma(dx, *vx++, dy * *vy++) / range;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Locate<T>(Span<Spot<T>> spots)
        where T : unmanaged, ILanes<T>
    {
        T lastRow = float.BitDecrement(height - 1),
            lastColumn = float.BitDecrement(Math.Min(width, map.Columns - left) - 1);
        T perMetre = (float)(1 / map.RangeStep),
            perSpeed = (float)(1 / map.SpeedStep),
            above = -top,
            middle = map.Columns / 2 - left,
            stride = width;
        foreach (ref var spot in spots)
        {
            var (row, column) = (T.Fma(spot.Down, perMetre, above), T.Fma(spot.Across, perSpeed, middle));

            // A particle beyond the top speed explains nothing.
            // These comparisons also bring NaN onto the patch, which the unchecked reads rely on.
            var isWithin = (column > default(T)) & (column < lastColumn);
            (row, column) = (T.Min(row & (row > default(T)), lastRow), column & isWithin);
            var (upper, leftmost) = (T.Floor(row), T.Floor(column));
            spot.Cell = T.AddIntegers(T.ToInteger(upper * stride), T.ToInteger(leftmost)) << 1;
            spot.Down = row - upper;
            spot.Across = column - leftmost;
            spot.Scale = isWithin & 1f;
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void Read<T>(Spot<T>* spot, Span<T> sums)
        where T : unmanaged, ILanes<T>
    {
        fixed (float* table = cells)
        {
            foreach (ref var sum in sums)
            {
                var (upperLeft, lowerLeft, upperRight, lowerRight) = T.LoadFours(table, (uint*)&spot->Cell);
                var (upper, lower) = (
                    T.Fma(spot->Across, upperRight - upperLeft, upperLeft),
                    T.Fma(spot->Across, lowerRight - lowerLeft, lowerLeft)
                );
                sum = T.Fma(T.Fma(spot->Down, lower - upper, upper), spot->Scale, sum);
                spot++;
            }
        }
    }

    /// <summary>Where a vector of particles lies on the patch.</summary>
    private struct Spot<T>
    {
        public T Cell,
            Down,
            Across,
            Scale;
    }
}
