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
    private const int LagsAtOnce = Simd.MostLanes;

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
        (padded, power, sum) = (new(Simd.Padded(grid.Antennas.Places, 2), lags + LagsAtOnce), new float[bins], new float[2 * width]);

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
    private void Correlate(CsiFrame frame, Span<float> lags)
    {
        for (var row = 0; row < frame.Links; row++)
        {
            frame.RealOf(row).CopyTo(padded.RealOf(row));
            frame.ImaginaryOf(row).CopyTo(padded.ImaginaryOf(row));
        }

        if (Simd.IsWide)
            Correlate(Simd.Vectors<Sixteen>(lags));
        else
            Correlate(Simd.Vectors<Eight>(lags));
    }

    // Two antennas at a time. An odd one out is paired with zeros.
    [MethodImpl(Simd.Hot)]
    private unsafe void Correlate<T>(Span<T> lags)
        where T : unmanaged, ILanes<T>
    {
        for (var vector = 0; vector < lags.Length / 2; vector++)
        {
            T rr = default,
                ii = default,
                ir = default,
                ri = default,
                nextRr = default,
                nextIi = default,
                nextIr = default,
                nextRi = default;
            for (var row = 0; row < padded.Rows; row += 2)
            {
                fixed (
                    float* real = padded.RealOf(row),
                        imaginary = padded.ImaginaryOf(row),
                        nextReal = padded.RealOf(row + 1),
                        nextImaginary = padded.ImaginaryOf(row + 1)
                )
                {
                    for (nint n = 0, later = vector * T.Count, end = origin.Length; later < end; n++, later++)
                    {
                        T x = real[n],
                            y = imaginary[n],
                            u = *(T*)(real + later),
                            v = *(T*)(imaginary + later);
                        (rr, ii, ir, ri) = (T.Fma(u, x, rr), T.Fma(v, y, ii), T.Fma(v, x, ir), T.Fma(u, y, ri));
                        (x, y, u, v) = (nextReal[n], nextImaginary[n], *(T*)(nextReal + later), *(T*)(nextImaginary + later));
                        (nextRr, nextIi, nextIr, nextRi) = (
                            T.Fma(u, x, nextRr),
                            T.Fma(v, y, nextIi),
                            T.Fma(v, x, nextIr),
                            T.Fma(u, y, nextRi)
                        );
                    }
                }
            }

            (lags[vector], lags[lags.Length / 2 + vector]) = (rr + ii + nextRr + nextIi, ir - ri + nextIr - nextRi);
        }
    }
}
