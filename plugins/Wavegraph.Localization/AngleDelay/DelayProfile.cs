using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// The power of the impulse response, summed over a window's frames and antennas. That is one transform of their summed
/// autocorrelations along the band, and each frame's is kept for the next window, which shares most of its frames.
/// </summary>
internal sealed class DelayProfile
{
    private const int LagsAtOnce = 2 * Simd.Lanes;

    private readonly ComplexMatrix padded;
    private readonly Complex[] origin;
    private readonly PaddedTransform transform;
    private readonly float[] power,
        sum;
    private readonly int width;

    // Each frame's real lags, then its imaginary ones.
    private readonly (CsiFrame? Frame, float[] Lags)[] kept;

    /// <param name="grid">The frames' layout.</param>
    /// <param name="frames">The frames in a window.</param>
    /// <param name="bins">A power of two. They divide the path length after which the comb repeats.</param>
    /// <param name="firstPath">The path length of bin 0.</param>
    public DelayProfile(GridFrames grid, int frames, int bins, double firstPath)
    {
        var lags = grid.Comb.Places;
        width = (lags + LagsAtOnce - 1) / LagsAtOnce * LagsAtOnce;
        (padded, power, sum) = (new(grid.Antennas.Places, lags + LagsAtOnce), new float[bins], new float[2 * width]);

        // A negative lag is the conjugate of its positive one, which therefore counts twice.
        var turn = Math.Tau * grid.Comb.Step * firstPath / Site.LightSpeed;
        origin = [.. Enumerable.Range(0, lags).Select(lag => Complex.FromPolarCoordinates(lag == 0 ? 1 : 2, lag * turn))];
        kept = [.. Enumerable.Range(0, frames).Select(_ => ((CsiFrame?)null, new float[2 * width]))];
        transform = new(lags, bins);
    }

    public ReadOnlySpan<float> Power => power;

    [MethodImpl(Simd.Hot)]
    public void Measure(ReadOnlySpan<CsiFrame> frames)
    {
        var total = Simd.Vectors(sum.AsSpan());
        total.Clear();
        var shift = 0;
        while (shift < kept.Length && kept[shift].Frame != frames[0])
            shift++;
        for (var i = 0; i < frames.Length; i++)
        {
            if (i + shift < kept.Length)
                (kept[i], kept[i + shift]) = (kept[i + shift], kept[i]);
            if (kept[i].Frame != frames[i])
                Correlate(kept[i].Frame = frames[i], kept[i].Lags);
            var lags = Simd.Vectors(kept[i].Lags.AsSpan());
            for (var lag = 0; lag < total.Length; lag++)
                total[lag] += lags[lag];
        }

        for (var lag = 0; lag < origin.Length; lag++)
        {
            var value = origin[lag] * new Complex(sum[lag], sum[width + lag]);
            (transform.Real[lag], transform.Imaginary[lag]) = ((float)value.Real, (float)value.Imaginary);
        }

        transform.RealParts(power);
        foreach (ref var values in Simd.Vectors(power.AsSpan()))
            values = Vector256.Max(values, Vector256<float>.Zero);
    }

    /// <summary>Marks the bins near each peak that stands this many times above the median, and clears the others.</summary>
    [MethodImpl(Simd.Hot)]
    public void MarkPeaks(double overNoise, int neighbours, Span<bool> marks)
    {
        marks.Clear();
        var last = power.Length - 1;
        for (var bin = -neighbours; bin < marks.Length + neighbours; bin++)
        {
            var value = power[bin & last];
            if (
                value > power[(bin - 1) & last]
                && value >= power[(bin + 1) & last]
                && 2 * CountBelow((float)(value / overNoise)) > power.Length
            )
                marks[Math.Max(bin - neighbours, 0)..Math.Min(bin + neighbours + 1, marks.Length)].Fill(true);
        }
    }

    // Counting tells whether a level lies above the median, with no need to sort.
    [MethodImpl(Simd.Inline)]
    private int CountBelow(float level)
    {
        var count = Vector256<int>.Zero;
        foreach (var values in Simd.Vectors(Power))
            count -= Vector256.LessThan(values, Vector256.Create(level)).AsInt32();
        return Vector256.Sum(count);
    }

    // lags[l] = Σ x[n + l]·conj(x[n]), over the antennas and the band.
    [MethodImpl(Simd.Hot)]
    private unsafe void Correlate(CsiFrame frame, Span<float> lags)
    {
        for (var row = 0; row < padded.Rows; row++)
        {
            frame.RealOf(row).CopyTo(padded.RealOf(row));
            frame.ImaginaryOf(row).CopyTo(padded.ImaginaryOf(row));
        }

        for (var lag = 0; lag < width; lag += LagsAtOnce)
        {
            Vector256<float> rr = default,
                ii = default,
                ir = default,
                ri = default,
                farRr = default,
                farIi = default,
                farIr = default,
                farRi = default;
            for (var row = 0; row < padded.Rows; row++)
            {
                fixed (
                    float* real = padded.RealOf(row),
                        imaginary = padded.ImaginaryOf(row)
                )
                {
                    for (nint n = 0, later = lag, end = origin.Length; later < end; n++, later++)
                    {
                        Vector256<float> x = Vector256.Create(real[n]),
                            y = Vector256.Create(imaginary[n]);
                        Vector256<float> u = Vector256.Load(real + later),
                            v = Vector256.Load(imaginary + later);
                        (rr, ii, ir, ri) = (Simd.Fma(u, x, rr), Simd.Fma(v, y, ii), Simd.Fma(v, x, ir), Simd.Fma(u, y, ri));
                        (u, v) = (Vector256.Load(real + later + Simd.Lanes), Vector256.Load(imaginary + later + Simd.Lanes));
                        (farRr, farIi, farIr, farRi) = (
                            Simd.Fma(u, x, farRr),
                            Simd.Fma(v, y, farIi),
                            Simd.Fma(v, x, farIr),
                            Simd.Fma(u, y, farRi)
                        );
                    }
                }
            }

            (rr + ii).CopyTo(lags[lag..]);
            (farRr + farIi).CopyTo(lags[(lag + Simd.Lanes)..]);
            (ir - ri).CopyTo(lags[(width + lag)..]);
            (farIr - farRi).CopyTo(lags[(width + lag + Simd.Lanes)..]);
        }
    }
}
