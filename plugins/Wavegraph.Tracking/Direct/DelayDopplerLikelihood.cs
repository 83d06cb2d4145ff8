using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.DelayDoppler;
using Wavegraph.Algorithms.Numerics;
using Wavegraph.Algorithms.Particles;

namespace Wavegraph.Tracking.Direct;

/// <summary>
/// The profile likelihood of Deutschmann et al., Eq. 11. With each anchor's amplitude concentrated out, its logarithm for one
/// sample is -P·(1 - Σe)/σ² - ln σ², where e is the share of the energy that a particle's direct path to one anchor explains.
/// </summary>
internal sealed class DelayDopplerLikelihood
{
    // Read bilinearly, a map this fine is within 0.4% of its peak.
    private const int RangeSteps = 64,
        SpeedSteps = 16;

    private readonly Point3[] anchors;
    private readonly DelayDopplerMap map;
    private readonly float[] patch,
        cells;
    private AlignedFloats rows,
        columns;

    public DelayDopplerLikelihood(StreamHeader windows, double maxHeight, double maxSpeed)
    {
        var site = windows.GetSite();
        anchors = [.. site.Links.Select(link => site.Receivers[link.Receiver])];
        map = new(windows, DelayDopplerMap.Farthest(site, maxHeight), maxSpeed, RangeSteps, SpeedSteps);
        patch = new float[map.Rows * map.Blocks * map.Block];
        cells = new float[2 * patch.Length];
    }

    /// <summary>Takes a window, and gives the share of its frames in which anything was heard.</summary>
    public double Observe(CsiWindow window)
    {
        map.Observe(window);
        return map.Heard;
    }

    /// <summary>Writes each particle's log-likelihood, for a window that is worth this many independent samples.</summary>
    [MethodImpl(Simd.Hot)]
    public void Score(ParticleCloud cloud, double looks)
    {
        if (rows.Length != cloud.LogLikelihoods.Length)
            (rows, columns) = (new(cloud.LogLikelihoods.Length), new(cloud.LogLikelihoods.Length));
        if (Simd.IsWide)
            Score<Sixteen>(cloud, (float)looks);
        else
            Score<Eight>(cloud, (float)looks);
    }

    [MethodImpl(Simd.Hot)]
    private void Score<T>(ParticleCloud cloud, T looks)
        where T : unmanaged, ILanes<T>
    {
        cloud.LogLikelihoods.Clear();
        for (var link = 0; link < anchors.Length; link++)
        {
            var (top, bottom, left, right) = Locate<T>(cloud, anchors[link]);
            var firstBlock = left / map.Block;
            var (height, blocks) = (bottom - top + 2, (right + 1) / map.Block - firstBlock + 1);
            map.Fill(link, top, height, firstBlock, blocks, patch);
            PairRows(height, blocks * map.Block);
            AddShares<T>(cloud.LogLikelihoods, top, firstBlock * map.Block, blocks * map.Block);
        }

        Span<T> scores = Simd.Vectors<T>(cloud.LogLikelihoods),
            variances = Simd.Vectors<T>(cloud[DirectState.Variance]);
        for (var i = 0; i < scores.Length; i++)
            scores[i] = ((scores[i] - 1) * DirectState.WindowPower / variances[i] - Simd.Log(variances[i])) * looks;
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
