using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// The power of the impulse response, summed over a window's frames and antennas. Each frame's is found at the fewest bins that
/// determine it, and kept for the next window, which shares most of its frames. Their sum is interpolated through its lags.
/// </summary>
internal sealed class DelayProfile
{
    private readonly PaddedFft coarse,
        toLags,
        fine;
    private readonly Complex[] origin;
    private readonly float[] power,
        sum,
        zeros,
        lagReal,
        lagImaginary;
    private readonly (CsiFrame? Frame, float[] Power)[] kept;

    /// <param name="grid">The frames' layout.</param>
    /// <param name="frames">The frames in a window.</param>
    /// <param name="bins">A power of two. They divide the path length after which the comb repeats.</param>
    /// <param name="firstPath">The path length of bin 0.</param>
    public DelayProfile(GridFrames grid, int frames, int bins, double firstPath)
    {
        var lags = grid.Comb.Places;
        coarse = new(lags, PaddedFft.BinsFrom(2 * lags - 1));
        (toLags, fine) = (new(coarse.Bins, coarse.Bins), new(lags, bins));
        (power, sum, zeros) = (new float[bins], new float[coarse.Bins], new float[coarse.Bins]);
        (lagReal, lagImaginary) = (new float[Simd.Padded(lags)], new float[Simd.Padded(lags)]);

        // A negative lag is the conjugate of its positive one, which therefore counts twice.
        var turn = Math.Tau * grid.Comb.Step * firstPath / Site.LightSpeed;
        origin =
        [
            .. Enumerable.Range(0, lags).Select(lag => Complex.FromPolarCoordinates((lag == 0 ? 1.0 : 2.0) / coarse.Bins, -lag * turn)),
        ];
        kept = [.. Enumerable.Range(0, frames).Select(_ => ((CsiFrame?)null, new float[coarse.Bins]))];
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
                Transform(kept[i].Frame = frames[i], kept[i].Power);
            var powers = Simd.Vectors(kept[i].Power.AsSpan());
            for (var bin = 0; bin < total.Length; bin++)
                total[bin] += powers[bin];
        }

        // The powers' inverse transform gives the conjugates of their lags.
        toLags.Run(sum, zeros);
        toLags.CopyTo(lagReal, lagImaginary);
        for (var lag = 0; lag < origin.Length; lag++)
        {
            var value = origin[lag] * new Complex(lagReal[lag], lagImaginary[lag]);
            (lagReal[lag], lagImaginary[lag]) = ((float)value.Real, (float)-value.Imaginary);
        }

        fine.Run(lagReal, lagImaginary);
        fine.CopyTo(power, []);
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

    [MethodImpl(Simd.Hot)]
    private void Transform(CsiFrame frame, Span<float> powers)
    {
        powers.Clear();
        for (var link = 0; link < frame.Links; link++)
        {
            coarse.Run(frame.RealOf(link), frame.ImaginaryOf(link));
            coarse.AddPowers(powers);
        }
    }
}
