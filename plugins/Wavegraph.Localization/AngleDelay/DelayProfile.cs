using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>
/// The power of the impulse response, summed over a window's frames and antennas. Each frame's is found at the fewest bins that
/// determine it, and kept for the next window, which shares most of its frames. Their sum is interpolated through its lags.
/// </summary>
internal sealed class DelayProfile
{
    private readonly LaneTransform coarse;
    private readonly PaddedTransform toLags,
        fine;
    private readonly Complex[] origin;
    private readonly int[] placeOfBin;
    private readonly float[] power,
        sum;
    private readonly (CsiFrame? Frame, float[] Power)[] kept;

    /// <param name="grid">The frames' layout.</param>
    /// <param name="frames">The frames in a window.</param>
    /// <param name="bins">A power of two. They divide the path length after which the comb repeats.</param>
    /// <param name="firstPath">The path length of bin 0.</param>
    public DelayProfile(GridFrames grid, int frames, int bins, double firstPath)
    {
        var lags = grid.Comb.Places;
        coarse = new((int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(2 * lags - 1, Simd.Lanes)));
        (toLags, fine) = (new(coarse.Length, coarse.Length), new(lags, bins));
        (power, sum, placeOfBin) = (
            new float[bins],
            new float[coarse.Length],
            [.. Enumerable.Range(0, coarse.Length).Select(coarse.PlaceOf)]
        );

        // A negative lag is the conjugate of its positive one, which therefore counts twice.
        var turn = Math.Tau * grid.Comb.Step * firstPath / Site.LightSpeed;
        origin =
        [
            .. Enumerable.Range(0, lags).Select(lag => Complex.FromPolarCoordinates((lag == 0 ? 1.0 : 2.0) / coarse.Length, lag * turn)),
        ];
        kept = [.. Enumerable.Range(0, frames).Select(_ => ((CsiFrame?)null, new float[coarse.Length]))];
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
                Transform(kept[i].Frame = frames[i], Simd.Vectors<Eight>(kept[i].Power));
            var powers = Simd.Vectors(kept[i].Power.AsSpan());
            for (var bin = 0; bin < total.Length; bin++)
                total[bin] += powers[bin];
        }

        var ordered = toLags.Real;
        for (var bin = 0; bin < placeOfBin.Length; bin++)
            ordered[bin] = sum[placeOfBin[bin]];
        Span<float> real = fine.Real,
            imaginary = fine.Imaginary;
        toLags.FirstBins(real[..origin.Length], imaginary[..origin.Length]);
        for (var lag = 0; lag < origin.Length; lag++)
        {
            var value = origin[lag] * new Complex(real[lag], imaginary[lag]);
            (real[lag], imaginary[lag]) = ((float)value.Real, (float)value.Imaginary);
        }

        fine.FirstBins(power, []);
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

    // Eight antennas at a time.
    [MethodImpl(Simd.Hot)]
    private unsafe void Transform(CsiFrame frame, Span<Eight> powers)
    {
        powers.Clear();
        var rows = stackalloc uint[Simd.Lanes];
        var values = (Eight*)coarse.Values.Address;
        for (var first = 0; first < frame.Links; first += Simd.Lanes)
        {
            for (var lane = 0; lane < Simd.Lanes; lane++)
                rows[lane] = (uint)(Math.Min(first + lane, frame.Links - 1) * origin.Length);
            var isAntenna = new Eight(Vector256<float>.Indices) < frame.Links - first;
            Transpose(frame.Real[..(frame.Links * origin.Length)], rows, isAntenna, values);
            Transpose(frame.Imaginary, rows, isAntenna, values + 1);
            coarse.Values.Vectors<Eight>()[(2 * origin.Length)..].Clear();
            coarse.Run();
            for (var i = 0; i < powers.Length; i++)
                powers[i] += PowersOfEight(values + 2 * Simd.Lanes * i);
        }
    }

    /// <summary>Turns eight rows into one lane each, of every second vector.</summary>
    [MethodImpl(Simd.Inline)]
    private unsafe void Transpose(ReadOnlySpan<float> plane, uint* rows, Eight mask, Eight* into)
    {
        fixed (float* first = plane)
        {
            var column = 0;
            for (; column + 4 <= origin.Length; column += 4, into += 8)
            {
                var (a, b, c, d) = Eight.LoadFours(first + column, rows);
                (into[0], into[2], into[4], into[6]) = (a & mask, b & mask, c & mask, d & mask);
            }

            for (; column < origin.Length; column++, into += 2)
                *into = Eight.Lookup(first + column, rows, 0, plane.Length) & mask;
        }
    }

    /// <summary>The squared magnitudes of eight bins, each summed over its lanes.</summary>
    [MethodImpl(Simd.Inline)]
    private static unsafe Eight PowersOfEight(Eight* bins)
    {
        [MethodImpl(Simd.Inline)]
        static Eight Power(Eight* bin) => Eight.Fma(bin[0], bin[0], bin[1] * bin[1]);
        return Eight.Sums(
            Power(bins),
            Power(bins + 2),
            Power(bins + 4),
            Power(bins + 6),
            Power(bins + 8),
            Power(bins + 10),
            Power(bins + 12),
            Power(bins + 14)
        );
    }
}
