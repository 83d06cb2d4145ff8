using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>The responses of a whole grid. Each phasor is kept as two 16-bit numbers, so that a room's table stays in the processor's last cache. A hall's would not fit in memory, and is worked out anew for each frame.</summary>
public sealed class SteeringTable
{
    private const float Unit = short.MaxValue - 1;
    private const long MostBytes = 128L << 20;
    private const long MostResponses = 1L << 28;

    private static readonly ConditionalWeakTable<Site, ConcurrentDictionary<double, SteeringTable>> Tables = [];

    // [eight cells, link], with the imaginary part in the upper half of each number.
    private readonly Vector256<int>[]? phasors;
    private readonly int links;

    [MethodImpl(Simd.Hot)]
    private SteeringTable(Steering steering, FloorGrid grid)
    {
        (Steering, Grid, links, Length) = (steering, grid, steering.Links, Correlation.Padded(grid.Count));
        if ((long)Length * links > MostResponses)
            throw FloorGrid.TooFine(grid.Area, grid.Step);
        if ((long)sizeof(int) * Length * links > MostBytes)
            return;
        phasors = new Vector256<int>[Length / Simd.Lanes * links];
        for (var block = 0; block < Length / Simd.Lanes; block++)
            Tabulate(block, phasors.AsSpan(block * links, links));
    }

    /// <summary>The responses that were tabulated.</summary>
    public Steering Steering { get; }

    /// <summary>Their places.</summary>
    public FloorGrid Grid { get; }

    /// <summary>The number of cells, padded to pairs of vectors. The padding has no power.</summary>
    public int Length { get; }

    /// <summary>The table over a site's area. A node has a copy for each core, and all that were given this site share one table.</summary>
    public static SteeringTable Of(Site site, double step) =>
        Tables.GetOrCreateValue(site).GetOrAdd(step, _ => new(new(site), new(site.Area, step)));

    /// <summary>Writes |aᴴh|² for the response a of every cell, to within 1e-4 of the greatest that it could be.</summary>
    [MethodImpl(Simd.Hot)]
    public void Power(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, Span<float> into)
    {
        const float Scale = 1 / (65536 * Unit);
        var powers = Simd.Vectors(into[..Length]);
        real = real[..links];
        imaginary = imaginary[..real.Length];
        var scratch = phasors is null ? new Vector256<int>[2 * links] : null;
        for (var block = 0; block < powers.Length; block += 2)
        {
            var both = scratch ?? phasors.AsSpan(block * links, 2 * links);
            if (scratch is not null)
            {
                Tabulate(block, both[..links]);
                Tabulate(block + 1, both[links..]);
            }

            Correlation sum = default,
                nextSum = default;
            Span<Vector256<int>> row = both[..real.Length],
                next = both.Slice(links, real.Length);
            for (var link = 0; link < real.Length; link++)
            {
                var (a, b) = (real[link], imaginary[link]);
                sum.Add(Vector256.ConvertToSingle(row[link] << 16), Vector256.ConvertToSingle(row[link]), a, b);
                nextSum.Add(Vector256.ConvertToSingle(next[link] << 16), Vector256.ConvertToSingle(next[link]), a, b);
            }

            (powers[block], powers[block + 1]) = (sum.Power * (Scale * Scale), nextSum.Power * (Scale * Scale));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Tabulate(int block, Span<Vector256<int>> into)
    {
        Span<float> x = stackalloc float[Simd.Lanes],
            y = stackalloc float[Simd.Lanes];
        for (var lane = 0; lane < Simd.Lanes; lane++)
            (x[lane], y[lane]) = ((float)Grid.X(block * Simd.Lanes + lane), (float)Grid.Y(block * Simd.Lanes + lane));
        var inside = Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(Grid.Count - block * Simd.Lanes));
        for (var link = 0; link < links; link++)
        {
            var (real, imaginary) = Steering.Response(link, Vector256.Create<float>(x), Vector256.Create<float>(y));
            into[link] = inside & ((Rounded(imaginary) << 16) + Rounded(real));
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<int> Rounded(Vector256<float> part) => Vector256.ConvertToInt32Native(Vector256.Round(part * Unit));
}
