using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Esp32;

/// <summary>The band of each row of a capture: by what the board says of it, or else by its length and its empty bins.</summary>
internal sealed class Esp32Bands(bool usesHt)
{
    private const int TwelveBitBytes = 106;

    private readonly Dictionary<Esp32Layout, Band?> stated = [];
    private readonly Dictionary<(BinLayout, int Centre), Band> inferred = [];

    /// <summary>How many rows had no known layout.</summary>
    public long Unmapped { get; private set; }

    /// <summary>
    /// A C5 gives its legacy field as 12-bit words, whose bytes some firmware prints one by one. This joins those, in place, and gives
    /// the number of values.
    /// </summary>
    public static int JoinWords(Span<float> values)
    {
        if (values.Length != TwelveBitBytes)
            return values.Length;
        var largestLow = 0f;
        for (var i = 0; i < values.Length; i += 2)
        {
            if (values[i + 1] is < 0 or > 15)
                return values.Length;
            largestLow = Math.Max(largestLow, Math.Abs(values[i]));
        }

        // Low bytes take every value, and the parts of a weak signal do not.
        if (largestLow < 100)
            return values.Length;
        for (var word = 0; word < TwelveBitBytes / 2; word++)
            values[word] = ((int)values[2 * word + 1] << 8 | (int)values[2 * word] & 255) << 20 >> 20;
        return TwelveBitBytes / 2 - 1;
    }

    [MethodImpl(Simd.Hot)]
    public Band Of(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, Esp32Layout said, bool isEsp32 = true)
    {
        if (!stated.TryGetValue(said, out var band))
            stated[said] = band = said.IsKnown ? said.ToBand(usesHt) : null;

        // A C6 has some of the older chips' lengths, and starts with its guard bins.
        if (
            band is not null
            && !(
                said is { Secondary: 0, Pairs: >= 64 }
                && real is [_, _, 0, 0, ..]
                && imaginary is [_, _, 0, 0, ..]
                && real[61..64] is [0, 0, 0]
            )
        )
            return band;
        var layout = BinLayout.Of(real, imaginary, isEsp32);
        Unmapped += layout.Order == BinOrder.Unknown ? 1 : 0;
        var key = (Layout: layout with { HasBadStart = layout.HasBadStart || said.HasBadStart }, said.Centre);
        return inferred.TryGetValue(key, out band) ? band : inferred[key] = new(key.Layout.Subcarriers(usesHt, key.Centre));
    }
}
