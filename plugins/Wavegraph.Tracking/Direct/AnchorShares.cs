using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.DelayDoppler;
using Wavegraph.Algorithms.Numerics;
using Wavegraph.Algorithms.Particles;

namespace Wavegraph.Tracking.Direct;

/// <summary>The share of a window's energy that each particle's direct paths to some of the anchors explain.</summary>
internal sealed class AnchorShares(DelayDopplerMap map, (int Link, Point3 Place)[] anchors)
{
    private readonly float[] patch = new float[map.Rows * map.Blocks * map.Block],
        cells = new float[2 * map.Rows * map.Blocks * map.Block];
    private AlignedFloats rows,
        columns;

    /// <summary>What the last <see cref="Sum"/> found.</summary>
    public AlignedFloats Explained { get; private set; }

    [MethodImpl(Simd.Hot)]
    public void Sum<T>(ParticleCloud cloud)
        where T : unmanaged, ILanes<T>
    {
        if (cloud.LogLikelihoods.Length is var length && rows.Length != length)
            (rows, columns, Explained) = (new(length), new(length), new(length));
        Explained.Span.Clear();
        foreach (var (link, place) in anchors)
        {
            var (top, bottom, left, right) = Locate<T>(cloud, place);
            var firstBlock = left / map.Block;
            var (height, blocks) = (bottom - top + 2, (right + 1) / map.Block - firstBlock + 1);
            map.Fill(link, top, height, firstBlock, blocks, patch);
            PairRows(height, blocks * map.Block);
            AddShares<T>(Explained.Span, top, firstBlock * map.Block, blocks * map.Block);
        }
    }

    /// <summary>Finds each particle's place on an anchor's map, and the first and last cells that any is in.</summary>
    [MethodImpl(Simd.Hot)]
    private (int Top, int Bottom, int Left, int Right) Locate<T>(ParticleCloud cloud, Point3 anchor)
        where T : unmanaged, ILanes<T>
    {
        Span<T> x = Simd.Vectors<T>(cloud[PlanarState.X]),
            y = Simd.Vectors<T>(cloud[PlanarState.Y]),
            z = Simd.Vectors<T>(cloud[DirectState.Z]);
        Span<T> vx = Simd.Vectors<T>(cloud[PlanarState.Vx]),
            vy = Simd.Vectors<T>(cloud[PlanarState.Vy]);
        Span<T> down = rows.Vectors<T>(),
            across = columns.Vectors<T>();
        T ax = (float)anchor.X,
            ay = (float)anchor.Y,
            az = (float)anchor.Z;
        T perMetre = (float)(1 / map.RangeStep),
            perSpeed = (float)(1 / map.SpeedStep),
            middle = (map.Columns - 1) / 2f;
        T lastRow = float.BitDecrement(map.Rows - 1),
            lastColumn = float.BitDecrement(map.Columns - 1);
        T top = lastRow,
            bottom = default,
            left = lastColumn,
            right = default;
        for (var i = 0; i < x.Length; i++)
        {
            var (dx, dy, dz) = (ax - x[i], ay - y[i], az - z[i]);
            var range = T.Sqrt(T.Fma(dx, dx, T.Fma(dy, dy, T.Fma(dz, dz, 1e-12f))));
            var (row, column) = (range * perMetre, T.Fma(T.Fma(dx, vx[i], dy * vy[i]) / range, perSpeed, middle));

            // These comparisons also bring NaN onto the map, which the unchecked reads rely on.
            down[i] = row = T.Choose(row < lastRow, row, lastRow);
            across[i] = column = T.Min(column & (column > default(T)), lastColumn);
            (top, bottom, left, right) = (T.Min(top, row), T.Max(bottom, row), T.Min(left, column), T.Max(right, column));
        }

        return ((int)Simd.Least(top), (int)-Simd.Least(-bottom), (int)Simd.Least(left), (int)-Simd.Least(-right));
    }

    // With each value beside the one below it, a cell's four corners are one load and not four gathers.
    [MethodImpl(Simd.Hot)]
    private void PairRows(int height, int width)
    {
        var values = MemoryMarshal.Cast<float, Vector256<uint>>(patch.AsSpan(0, height * width));
        var pairs = MemoryMarshal.Cast<float, Vector256<ulong>>(cells.AsSpan());
        for (int upper = 0, lower = width / Simd.Lanes; lower < values.Length; upper++, lower++)
        {
            pairs[2 * upper] = Vector256.WidenLower(values[upper]) | (Vector256.WidenLower(values[lower]) << 32);
            pairs[2 * upper + 1] = Vector256.WidenUpper(values[upper]) | (Vector256.WidenUpper(values[lower]) << 32);
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void AddShares<T>(Span<float> explained, int top, int left, int width)
        where T : unmanaged, ILanes<T>
    {
        Span<T> sums = Simd.Vectors<T>(explained),
            down = rows.Vectors<T>(),
            across = columns.Vectors<T>();
        T stride = width,
            firstRow = top,
            firstColumn = left,
            lastColumn = float.BitDecrement(map.Columns - 1);

        // The places of many vectors are found first, so that no read waits for the write just before it.
        const int AtOnce = 32;
        var places = stackalloc T[AtOnce];
        fixed (float* table = cells)
        {
            for (var start = 0; start < sums.Length; start += AtOnce)
            {
                var end = Math.Min(start + AtOnce, sums.Length);
                for (var i = start; i < end; i++)
                    places[i - start] =
                        T.AddIntegers(T.ToInteger((T.Floor(down[i]) - firstRow) * stride), T.ToInteger(across[i] - firstColumn)) << 1;
                for (var i = start; i < end; i++)
                {
                    var (upperLeft, lowerLeft, upperRight, lowerRight) = T.LoadFours(table, (uint*)(places + (i - start)));
                    var (row, column) = (down[i], across[i]);
                    var share = column - T.Floor(column);
                    var (upper, lower) = (T.Fma(share, upperRight - upperLeft, upperLeft), T.Fma(share, lowerRight - lowerLeft, lowerLeft));

                    // A particle beyond the top speed explains nothing.
                    sums[i] += T.Fma(row - T.Floor(row), lower - upper, upper) & (column > default(T)) & (column < lastColumn);
                }
            }
        }
    }
}
