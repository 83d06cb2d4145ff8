using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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
    private float[] rows = [],
        columns = [];

    public DelayDopplerLikelihood(StreamHeader windows, double topHeight, double topSpeed)
    {
        var site = windows.GetSite();
        anchors = [.. site.Links.Select(link => site.Receivers[link.Receiver])];
        map = new(windows, DelayDopplerMap.Farthest(site, topHeight), topSpeed, RangeSteps, SpeedSteps);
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
            (rows, columns) = (new float[cloud.LogLikelihoods.Length], new float[cloud.LogLikelihoods.Length]);
        cloud.LogLikelihoods.Clear();
        for (var link = 0; link < anchors.Length; link++)
        {
            var (top, bottom, left, right) = Locate(cloud, anchors[link]);
            var firstBlock = left / map.Block;
            var (height, blocks) = (bottom - top + 2, (right + 1) / map.Block - firstBlock + 1);
            map.Fill(link, top, height, firstBlock, blocks, patch);
            PairRows(height, blocks * map.Block);
            AddShares(cloud.LogLikelihoods, top, firstBlock * map.Block, blocks * map.Block);
        }

        Span<Vector256<float>> scores = Simd.Vectors(cloud.LogLikelihoods),
            variances = Simd.Vectors(cloud[DirectState.Variance]);
        for (var i = 0; i < scores.Length; i++)
            scores[i] =
                ((scores[i] - Vector256<float>.One) * DirectState.WindowPower / variances[i] - Simd.Log(variances[i])) * (float)looks;
    }

    /// <summary>Finds each particle's place on an anchor's map, and the first and last cells that any is in.</summary>
    [MethodImpl(Simd.Hot)]
    private (int Top, int Bottom, int Left, int Right) Locate(ParticleCloud cloud, Point3 anchor)
    {
        Span<Vector256<float>> x = Simd.Vectors(cloud[PlanarState.X]),
            y = Simd.Vectors(cloud[PlanarState.Y]),
            z = Simd.Vectors(cloud[DirectState.Z]);
        Span<Vector256<float>> vx = Simd.Vectors(cloud[PlanarState.Vx]),
            vy = Simd.Vectors(cloud[PlanarState.Vy]);
        Span<Vector256<float>> down = Simd.Vectors(rows.AsSpan()),
            across = Simd.Vectors(columns.AsSpan());
        Vector256<float> ax = Vector256.Create((float)anchor.X),
            ay = Vector256.Create((float)anchor.Y),
            az = Vector256.Create((float)anchor.Z);
        Vector256<float> perMetre = Vector256.Create((float)(1 / map.RangeStep)),
            perSpeed = Vector256.Create((float)(1 / map.SpeedStep));
        Vector256<float> middle = Vector256.Create((map.Columns - 1) / 2f);
        Vector256<float> lastRow = Vector256.Create(float.BitDecrement(map.Rows - 1)),
            lastColumn = Vector256.Create(float.BitDecrement(map.Columns - 1));
        Vector256<float> top = lastRow,
            bottom = default,
            left = lastColumn,
            right = default;
        for (var i = 0; i < x.Length; i++)
        {
            Vector256<float> dx = ax - x[i],
                dy = ay - y[i],
                dz = az - z[i];
            var range = Vector256.Sqrt(Simd.Fma(dx, dx, Simd.Fma(dy, dy, Simd.Fma(dz, dz, 1e-12f))));
            var row = range * perMetre;
            var column = Simd.Fma(Simd.Fma(dx, vx[i], dy * vy[i]) / range, perSpeed, middle);

            // These comparisons also bring NaN onto the map, which the unchecked reads rely on.
            down[i] = row = Vector256.ConditionalSelect(Vector256.LessThan(row, lastRow), row, lastRow);
            across[i] = column = Vector256.MinNative(column & Vector256.GreaterThan(column, default), lastColumn);
            (top, bottom) = (Vector256.MinNative(top, row), Vector256.MaxNative(bottom, row));
            (left, right) = (Vector256.MinNative(left, column), Vector256.MaxNative(right, column));
        }

        return ((int)Least(top), (int)-Least(-bottom), (int)Least(left), (int)-Least(-right));
    }

    private static float Least(Vector256<float> values)
    {
        var least = values[0];
        for (var lane = 1; lane < Simd.Lanes; lane++)
            least = Math.Min(least, values[lane]);
        return least;
    }

    // With each value beside the one below it, a cell's four corners are one load and not four gathers.
    [MethodImpl(Simd.Hot)]
    private void PairRows(int height, int width)
    {
        Span<float> values = patch,
            pairs = cells;
        for (var i = 0; i < (height - 1) * width; i++)
            (pairs[2 * i], pairs[2 * i + 1]) = (values[i], values[i + width]);
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void AddShares(Span<float> explained, int top, int left, int width)
    {
        Span<Vector256<float>> sums = Simd.Vectors(explained),
            down = Simd.Vectors(rows.AsSpan()),
            across = Simd.Vectors(columns.AsSpan());
        var (stride, origin) = (Vector256.Create(width), Vector256.Create(top * width + left));
        var lastColumn = Vector256.Create(float.BitDecrement(map.Columns - 1));
        var at = stackalloc uint[Simd.Lanes];
        fixed (float* table = cells)
        {
            for (var i = 0; i < sums.Length; i++)
            {
                Vector256<float> row = down[i],
                    column = across[i];
                Vector256<int> wholeRow = Vector256.ConvertToInt32Native(row),
                    wholeColumn = Vector256.ConvertToInt32Native(column);
                ((wholeRow * stride + wholeColumn - origin) << 1).AsUInt32().Store(at);
                var (upperLeft, lowerLeft, upperRight, lowerRight) = Corners(table, at);
                var share = column - Vector256.ConvertToSingle(wholeColumn);
                Vector256<float> upper = Simd.Fma(share, upperRight - upperLeft, upperLeft),
                    lower = Simd.Fma(share, lowerRight - lowerLeft, lowerLeft);

                // A particle beyond the top speed explains nothing.
                var inside = Vector256.GreaterThan(column, default) & Vector256.LessThan(column, lastColumn);
                sums[i] += Simd.Fma(row - Vector256.ConvertToSingle(wholeRow), lower - upper, upper) & inside;
            }
        }
    }

    /// <summary>The four values from each of eight places on, as four vectors.</summary>
    [MethodImpl(Simd.Inline)]
    private static unsafe (Vector256<float>, Vector256<float>, Vector256<float>, Vector256<float>) Corners(float* table, uint* at)
    {
        if (!Avx.IsSupported)
            return (Corner(table, at), Corner(table + 1, at), Corner(table + 2, at), Corner(table + 3, at));
        Vector256<float> a = Two(table, at),
            b = Two(table, at + 1),
            c = Two(table, at + 2),
            d = Two(table, at + 3);
        Vector256<float> abLow = Avx.UnpackLow(a, b),
            cdLow = Avx.UnpackLow(c, d),
            abHigh = Avx.UnpackHigh(a, b),
            cdHigh = Avx.UnpackHigh(c, d);
        return (
            Avx.Shuffle(abLow, cdLow, 0x44),
            Avx.Shuffle(abLow, cdLow, 0xEE),
            Avx.Shuffle(abHigh, cdHigh, 0x44),
            Avx.Shuffle(abHigh, cdHigh, 0xEE)
        );
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe Vector256<float> Two(float* table, uint* at) =>
        Vector256.Create(Vector128.Load(table + at[0]), Vector128.Load(table + at[4]));

    private static unsafe Vector256<float> Corner(float* table, uint* at) =>
        Vector256.Create(table[at[0]], table[at[1]], table[at[2]], table[at[3]], table[at[4]], table[at[5]], table[at[6]], table[at[7]]);
}
