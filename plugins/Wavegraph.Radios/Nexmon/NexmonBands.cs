using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Nexmon;

/// <summary>Which of Nexmon's bins hold the channel. The header gives the receiver's width and not the frame's, so the values must tell.</summary>
internal sealed class NexmonBands
{
    private const int BinsIn20MHz = 64;

    // Bins with less than this share of their neighbours' power hold noise alone.
    private const float Empty = 0.03f;

    private readonly Dictionary<(int Bins, int Narrow), Band> known = [];

    [MethodImpl(Simd.Hot)]
    public Band Of(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        var key = (Bins: real.Length, Narrow: NarrowChannels(real, imaginary));
        return known.TryGetValue(key, out var band) ? band : known[key] = Create(key.Bins, key.Narrow);
    }

    private static Band Create(int bins, int narrow) => new(Band.FftOrder(bins), (position, index) => (bins, Math.Abs(index)) switch
            {
                _ when narrow != 0 && Math.DivRem(index + bins / 2, BinsIn20MHz) is var (channel, bin) => (narrow >> channel & 1) != 0
                    && Math.Abs(bin - 32) is >= 1 and <= 26,

                // Newer firmware writes its status over the bins at positions 28 to 30, or 0 to 2.
                (64, var tone) => tone is >= 1 and <= 28 && position != 28,
                (128, var tone) => tone is >= 2 and <= 58 && position != 2,
                (256, var tone) => tone is >= 2 and <= 122 && position != 2,
                (_, var tone) => tone is >= 6 and <= 126 or >= 130 and <= 250,
            });

    /// <summary>For a frame that does not fill the band, a bit for each 20 MHz channel whose 52 legacy tones it fills, from the lowest. Else 0.</summary>
    [MethodImpl(Simd.Hot)]
    private static int NarrowChannels(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        var channels = real.Length / BinsIn20MHz;
        if (channels == 1)
            return
                Power(real, imaginary, 27) + Power(real, imaginary, 37)
                < 3 * Empty * (Power(real, imaginary, 25) + Power(real, imaginary, 39))
                ? 1
                : 0;

        Span<float> powers = stackalloc float[8];
        var (strongest, filled) = (0f, 0);
        for (var channel = 0; channel < channels; channel++)
        {
            // These bins are clear of every null, which may hold junk far above the signal.
            var (start, sum) = ((channel + channels / 2) % channels * BinsIn20MHz, Vector256<float>.Zero);
            foreach (var at in (ReadOnlySpan<int>)[8, 16, 40, 48])
            {
                var (x, y) = (Vector256.Create(real[(start + at)..]), Vector256.Create(imaginary[(start + at)..]));
                sum += Simd.Fma(x, x, y * y);
            }

            strongest = Math.Max(strongest, powers[channel] = Vector256.Sum(sum));
        }

        for (var channel = 0; channel < channels; channel++)
            filled |= powers[channel] >= Empty * strongest ? 1 << channel : 0;
        return filled == (1 << channels) - 1 ? 0 : filled;
    }

    [MethodImpl(Simd.Inline)]
    private static float Power(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, int at) =>
        real[at] * real[at] + imaginary[at] * imaginary[at];
}
