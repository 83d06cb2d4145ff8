using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.RoundTrip.Cancellation;

/// <summary>The RMS magnitude and the mean unwrapped phase of some subcarriers, for eight links at a time.</summary>
internal sealed class CentreEstimator
{
    private readonly int size,
        count;

    // Where the chosen subcarriers lie in a frame, [eight links, subcarrier, link]. Spare lanes repeat the last link.
    private readonly uint[] places;

    /// <param name="columns">The subcarriers' places in a link, from the lowest frequency up.</param>
    /// <param name="links">A frame's rows.</param>
    /// <param name="subcarriers">A frame's columns.</param>
    public CentreEstimator(int[] columns, int links, int subcarriers)
    {
        (size, count) = (links * subcarriers, columns.Length);
        places =
        [
            .. from eight in Enumerable.Range(0, Simd.Padded(links)).Chunk(Simd.Lanes)
            from column in columns
            from link in eight
            select (uint)(Math.Min(link, links - 1) * subcarriers + column),
        ];
    }

    [MethodImpl(Simd.Hot)]
    public unsafe void Estimate(CsiFrame frame, Span<float> real, Span<float> imaginary)
    {
        if (frame.Real.Length != size)
            throw new InvalidOperationException("A frame has another shape than its stream's header says.");
        fixed (
            float* x = frame.Real,
                y = frame.Imaginary
        )
        fixed (uint* chosen = places)
        {
            for (var first = 0; first < places.Length / count; first += Simd.Lanes)
            {
                var (magnitude, (cos, sin)) = Centre(x, y, chosen + first * count);
                Store(magnitude * cos, real[first..]);
                Store(magnitude * sin, imaginary[first..]);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private unsafe (Vector256<float>, (Vector256<float>, Vector256<float>)) Centre(float* real, float* imaginary, uint* chosen)
    {
        Vector256<float> power = default,
            last = default,
            unwrapped = default,
            sum = default;
        for (var end = chosen + count * Simd.Lanes; chosen < end; chosen += Simd.Lanes)
        {
            var (x, y) = (Eight.Lookup(real, chosen, 0, size).Values, Eight.Lookup(imaginary, chosen, 0, size).Values);
            var phase = Turns(x, y);
            unwrapped += phase - last - Vector256.Round(phase - last);
            (power, last, sum) = (Simd.Fma(x, x, Simd.Fma(y, y, power)), phase, sum + unwrapped);
        }

        return (Vector256.Sqrt(power / count), Simd.Phasor(sum / count));
    }

    /// <summary>The angle of x + jy in whole turns, to within 1e-7.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Turns(Vector256<float> x, Vector256<float> y)
    {
        // Within the first octant, the Taylor series of the arctangent of what is left after a sixteenth of a turn.
        const float Tangent = 0.41421356f;
        var (across, up) = (Vector256.Abs(x), Vector256.Abs(y));
        var (small, large) = (Vector256.MinNative(across, up), Vector256.MaxNative(across, up) + Vector256.Create(1e-30f));
        var rest = (small - large * Tangent) / (large + small * Tangent);
        var square = rest * rest;
        var series = Simd.Fma(square, Simd.Fma(square, Vector256.Create(1f / 13), -1f / 11), 1f / 9);
        series = Simd.Fma(square, Simd.Fma(square, Simd.Fma(square, Simd.Fma(square, series, -1f / 7), 1f / 5), -1f / 3), 1);
        var turns = Simd.Fma(rest * series, Vector256.Create(1 / MathF.Tau), 1f / 16);
        turns = Vector256.ConditionalSelect(Vector256.GreaterThan(up, across), Vector256.Create(0.25f) - turns, turns);
        turns = Vector256.ConditionalSelect(Vector256.LessThan(x, Vector256<float>.Zero), Vector256.Create(0.5f) - turns, turns);
        return Vector256.CopySign(turns, y);
    }

    [MethodImpl(Simd.Inline)]
    private static void Store(Vector256<float> values, Span<float> into)
    {
        if (values.TryCopyTo(into))
            return;
        for (var lane = 0; lane < into.Length; lane++)
            into[lane] = values[lane];
    }
}
