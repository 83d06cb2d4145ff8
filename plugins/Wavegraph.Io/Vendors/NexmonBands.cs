using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Io.Vendors;

/// <summary>Which of Nexmon's bins hold the channel. The header gives the receiver's width and not the frame's, so the values must tell.</summary>
internal sealed class NexmonBands
{
    private const int BinsIn20MHz = 64;

    // Bins with less than this share of their neighbours' power hold noise alone.
    private const float Empty = 0.03f;

    private readonly Dictionary<(int Bins, int? Narrow), Band> known = [];

    [MethodImpl(Simd.Hot)]
    public Band Of(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, int channelSpec)
    {
        var key = (Bins: real.Length, Narrow: NarrowCentre(real, imaginary, channelSpec >> 8 & 7));
        return known.TryGetValue(key, out var band) ? band : known[key] = Create(key.Bins, key.Narrow);
    }

    private static Band Create(int bins, int? narrow) => new(Band.FftOrder(bins), (position, index) => (bins, Math.Abs(index - (narrow ?? 0))) switch
    {
        // Newer firmware writes its status over the bins at positions 28 to 30, or 0 to 2.
        (_, var tone) when narrow is not null => tone is >= 1 and <= 26,
        (64, var tone) => tone is >= 1 and <= 28 && position != 28,
        (128, var tone) => tone is >= 2 and <= 58 && position != 2,
        (256, var tone) => tone is >= 2 and <= 122 && position != 2,
        (_, var tone) => tone is >= 6 and <= 126 or >= 130 and <= 250,
    });

    /// <summary>The centre of a frame that fills only the 52 tones of a legacy signal, or null.</summary>
    [MethodImpl(Simd.Hot)]
    private static int? NarrowCentre(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, int primary)
    {
        var channels = real.Length / BinsIn20MHz;
        if (channels == 1)
            return Power(real, imaginary, 27) + Power(real, imaginary, 37) < 3 * Empty * (Power(real, imaginary, 25) + Power(real, imaginary, 39)) ? 0 : null;

        var (own, others) = (0f, 0f);
        for (var channel = 0; channel < channels; channel++)
        {
            // These bins are clear of every null, which may hold junk far above the signal.
            var (start, sum) = ((channel + channels / 2) % channels * BinsIn20MHz, Vector256<float>.Zero);
            foreach (var at in (ReadOnlySpan<int>)[8, 16, 40, 48])
            {
                var (x, y) = (Vector256.Create(real[(start + at)..]), Vector256.Create(imaginary[(start + at)..]));
                sum += Simd.Fma(x, x, y * y);
            }

            (own, others) = channel == primary ? (Vector256.Sum(sum), others) : (own, Math.Max(others, Vector256.Sum(sum)));
        }

        return others < Empty * own ? BinsIn20MHz * primary + (BinsIn20MHz - real.Length) / 2 : null;
    }

    [MethodImpl(Simd.Inline)]
    private static float Power(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, int at) => real[at] * real[at] + imaginary[at] * imaginary[at];
}
