using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.RoundTrip;

/// <summary>The RMS magnitude and the mean unwrapped phase of some subcarriers, for eight links at a time.</summary>
/// <param name="columns">The subcarriers' places in a link, from the lowest frequency up.</param>
internal sealed class CentreEstimator(int[] columns)
{
    // The chosen subcarriers of eight links, [subcarrier, link]. Plain copies fill them sooner than gathers would.
    private readonly float[] chosenReal = new float[columns.Length * Simd.Lanes],
        chosenImaginary = new float[columns.Length * Simd.Lanes];

    [MethodImpl(Simd.Hot)]
    public CsiFrame Estimate(CsiFrame frame)
    {
        var centre = CsiFrame.Create(frame.Links, 1, out var real, out var imaginary);
        for (var first = 0; first < frame.Links; first += Simd.Lanes)
        {
            for (var lane = 0; lane < Math.Min(Simd.Lanes, frame.Links - first); lane++)
                Choose(frame.RealOf(first + lane), frame.ImaginaryOf(first + lane), lane);
            Vector256<float> power = default,
                last = default,
                unwrapped = default,
                sum = default;
            for (var at = 0; at < chosenReal.Length; at += Simd.Lanes)
            {
                var (x, y) = (Vector256.Create(chosenReal, at), Vector256.Create(chosenImaginary, at));
                var phase = Turns(x, y);
                unwrapped += phase - last - Vector256.Round(phase - last);
                (power, last, sum) = (Simd.Fma(x, x, Simd.Fma(y, y, power)), phase, sum + unwrapped);
            }

            var (magnitude, (cos, sin)) = (Vector256.Sqrt(power / columns.Length), Simd.Phasor(sum / columns.Length));
            Store(magnitude * cos, real[first..]);
            Store(magnitude * sin, imaginary[first..]);
        }

        return centre;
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

    [MethodImpl(Simd.Inline)]
    private void Choose(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, int lane)
    {
        var (toReal, toImaginary) = (chosenReal, chosenImaginary);
        foreach (var column in columns)
        {
            (toReal[lane], toImaginary[lane]) = (real[column], imaginary[column]);
            lane += Simd.Lanes;
        }
    }
}
