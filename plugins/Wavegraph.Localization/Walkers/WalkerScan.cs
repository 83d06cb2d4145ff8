using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.Walkers;

/// <summary>The coarse search over places and velocities. A subarray sees a velocity as one rate, so each rate is scored once.</summary>
internal sealed class WalkerScan
{
    private const int MostVelocities = 20_000;

    private readonly FloorGrid grid;
    private readonly Vector2[] velocities,
        rates;
    private readonly Vector256<float>[] ofRate,
        ofVelocity;

    /// <param name="grid">The places.</param>
    /// <param name="fastest">In m/s.</param>
    /// <param name="wavelength">In metres.</param>
    /// <param name="frames">In a window.</param>
    /// <param name="interval">Seconds between them.</param>
    public WalkerScan(FloorGrid grid, double fastest, double wavelength, int frames, double interval)
    {
        // A quarter of the least difference in a path's rate that a window resolves. A path grows at up to twice the speed.
        var speedStep = wavelength / (frames * interval) / 4;
        var reach = (int)Math.Ceiling(fastest / speedStep);
        if (Math.PI * reach * reach > MostVelocities)
            throw new InputException($"Windows of {frames * interval:0.##} s resolve too many velocities to search. Use about 0.1 s.");
        var steps = Enumerable.Range(-reach, 2 * reach + 1).ToList();
        (this.grid, Step) = (grid, new((float)grid.Step, (float)grid.Step, (float)speedStep, (float)speedStep));
        velocities = [.. steps.SelectMany(x => steps.Select(y => new Vector2(x, y))).Where(velocity => velocity.Length() <= reach)];
        rates =
        [
            .. Enumerable
                .Range(-2 * reach, 4 * reach + 1)
                .Select(rate => double.SinCosPi(2 * rate * speedStep * interval / wavelength))
                .Select(turn => new Vector2((float)turn.CosPi, (float)turn.SinPi)),
        ];
        (ofRate, ofVelocity) = (new Vector256<float>[rates.Length], new Vector256<float>[velocities.Length]);
    }

    /// <summary>The spacing of the search in each of a walker's four numbers.</summary>
    public Vector4 Step { get; }

    /// <summary>The walker with the greatest sum of scores that keeps a distance from the others. Null if nothing scores.</summary>
    [MethodImpl(Simd.Hot)]
    public Vector4? Best(Subarray[] subarrays, ReadOnlySpan<Vector4> others, float distance)
    {
        var (best, walker) = (0f, default(Vector4?));
        Span<float> xs = stackalloc float[Simd.Lanes],
            ys = stackalloc float[Simd.Lanes];
        for (var first = 0; first < grid.Count; first += Simd.Lanes)
        {
            for (var lane = 0; lane < Simd.Lanes; lane++)
            {
                var cell = Math.Min(first + lane, grid.Count - 1);
                (xs[lane], ys[lane]) = ((float)grid.X(cell), (float)grid.Y(cell));
            }

            var (x, y, isFree) = (Vector256.Create<float>(xs), Vector256.Create<float>(ys), Vector256<float>.AllBitsSet);
            foreach (var other in others)
            {
                var (dx, dy) = (x - Vector256.Create(other.X), y - Vector256.Create(other.Y));
                isFree &= Vector256.GreaterThanOrEqual(dx * dx + dy * dy, Vector256.Create(distance * distance));
            }

            Score(subarrays, x, y);
            for (var velocity = 0; velocity < ofVelocity.Length; velocity++)
            {
                var scores = ofVelocity[velocity] & isFree;
                for (var lane = 0; Vector256.GreaterThanAny(scores, Vector256.Create(best)); lane++)
                {
                    if (scores[lane] > best)
                        (best, walker) = (
                            scores[lane],
                            new(xs[lane], ys[lane], Step.Z * velocities[velocity].X, Step.W * velocities[velocity].Y)
                        );
                }
            }
        }

        return walker;
    }

    [MethodImpl(Simd.Hot)]
    private void Score(Subarray[] subarrays, Vector256<float> x, Vector256<float> y)
    {
        Array.Clear(ofVelocity);
        var table = MemoryMarshal.Cast<Vector256<float>, float>(ofRate.AsSpan());
        var middle = Vector256.Create(rates.Length / 2f);
        foreach (var subarray in subarrays)
        {
            var (byX, byY) = subarray.Scan(x, y, rates, ofRate);
            for (var i = 0; i < velocities.Length; i++)
            {
                var rate = Simd.Fma(byX, Vector256.Create(velocities[i].X), Simd.Fma(byY, Vector256.Create(velocities[i].Y), middle));
                ofVelocity[i] += Simd.Gather(table, Vector256.ConvertToInt32Native(rate) * Simd.Lanes + Vector256<int>.Indices);
            }
        }
    }
}
