namespace Wavegraph.Formats;

/// <summary>How the subcarriers of one training field follow each other.</summary>
public enum BinOrder
{
    /// <summary>Nothing tells.</summary>
    Unknown,

    /// <summary>From the lowest up, without the nulls.</summary>
    Packed,

    /// <summary>From the lowest up, with the nulls.</summary>
    Ascending,

    /// <summary>From the carrier up, and then the negative ones.</summary>
    Fft,
}

/// <summary>What a row of WiFi CSI holds, as far as its length and its empty bins tell. The lengths are 802.11's and Espressif's.</summary>
/// <param name="Bins">The row's length.</param>
/// <param name="Order">The order of its first training field.</param>
/// <param name="First">That field's length.</param>
/// <param name="Second">The length of an HT field that follows a legacy one, or 0. Whatever else follows repeats the last field, for STBC.</param>
public readonly record struct BinLayout(int Bins, BinOrder Order, int First, int Second = 0)
{
    /// <summary>The distance between subcarriers before 802.11ax, whose are a quarter as far apart.</summary>
    public const double SpacingHz = 312.5e3;

    /// <summary>Whether the subcarriers are those of 802.11ax.</summary>
    public bool IsHe { get; init; }

    /// <summary>Whether a 20 MHz field has only the 52 legacy subcarriers.</summary>
    public bool IsLegacy { get; init; }

    /// <summary>Whether the first two bins are no CSI, as on many an ESP32.</summary>
    public bool HasBadStart { get; init; }

    /// <summary>Whether some WiFi radio gives rows of so many bins.</summary>
    public static bool IsUsual(int bins) =>
        bins
            is 26
                or 30
                or 52
                or 53
                or 56
                or 57
                or 64
                or 108
                or 112
                or 114
                or 117
                or 128
                or 164
                or 188
                or 190
                or 192
                or 228
                or 234
                or 242
                or 245
                or 256
                or 276
                or 306
                or 484
                or 512
                or 996
                or 1024
                or 1992
                or 2048;

    /// <param name="real">One row, or the mean magnitudes of many.</param>
    /// <param name="imaginary">The row's other part.</param>
    /// <param name="isEsp32">An ESP32 has no 80 MHz, so its widest rows are 802.11ax.</param>
    public static BinLayout Of(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary, bool isEsp32)
    {
        var row = new Row(real, imaginary);
        var bins = real.Length;
        BinLayout layout = bins switch
        {
            26 when isEsp32 => new(bins, BinOrder.Packed, bins),
            53 when row[52] == 0 && row[26] > 0 => new(bins, BinOrder.Packed, 52),
            53 or 57 or 117 or 245 => new(bins, OrderOfOdd(row, bins), bins),
            114 when row[28] + row[85] == 0 || row[0] + row[57] == 0 => new(bins, OrderOfOdd(row, 57), 57),
            234 when isEsp32 => new(bins, OrderOfOdd(row, 117), 117),
            52 or 56 or 114 or 242 => new(bins, BinOrder.Packed, bins),
            112 or 228 when isEsp32 => new(bins, BinOrder.Packed, bins / 2),
            108 => new(bins, BinOrder.Packed, 52, 56),
            164 or 276 => new(bins, BinOrder.Packed, 52, 112),
            64 or 128 or 256 when OrderOf(row, bins) is not BinOrder.Unknown and var order => new(bins, order, bins),
            256 => new(bins, OrderOf(row, 128), 128),
            128 or 192 when OrderOf(row, 64) is var order => new(bins, order, 64, bins == 192 && order != BinOrder.Fft ? 128 : 64),
            188 or 190 or 306 => new(bins, OrderOf(row, 64), 64),
            _ => new(bins, BinOrder.Unknown, bins),
        };
        if (layout.Order == BinOrder.Unknown)
            return new(bins, BinOrder.Unknown, bins);
        var isFft = layout.Order == BinOrder.Fft;
        return layout with
        {
            IsHe = isEsp32 && layout.First >= 242,
            IsLegacy =
                layout.First == 64
                && (
                    layout.Second > 0 || row[isFft ? 28 : 4] + row[isFft ? 36 : 60] <= 0.05f * (row[isFft ? 25 : 7] + row[isFft ? 39 : 57])
                ),
            HasBadStart = isFft && row[0] > 0,
        };
    }

    /// <summary>Each bin's distance from the carrier, and whether it holds the channel. The fields' gains differ, so one is usable.</summary>
    /// <param name="usesSecond">Chooses the HT field of a row that has two.</param>
    /// <param name="centre">The subcarrier at the centre of a 20 MHz field.</param>
    public IEnumerable<(double OffsetHz, bool IsUsable)> Subcarriers(bool usesSecond = false, int centre = 0)
    {
        for (var position = 0; position < Bins; position++)
        {
            var isFirst = position < First || Second == 0;
            var (length, place) = isFirst ? (First, position) : (Second, position - First);
            var number = Number(!isFirst && Second == 128 ? BinOrder.Fft : Order, length, place % length);
            var (inner, outer) = isFirst && IsLegacy ? (1, 26) : Reach(length);
            yield return (
                (number + (length <= 64 ? centre : 0)) * (IsHe ? SpacingHz / 4 : SpacingHz),
                place < length
                    && isFirst != (usesSecond && Second > 0)
                    && !(HasBadStart && position < 2)
                    && (Order == BinOrder.Unknown || (Math.Abs(number) >= inner && Math.Abs(number) <= outer))
            );
        }
    }

    private static (int Inner, int Outer) Reach(int length) =>
        length <= 53 ? (1, 26)
        : length <= 64 ? (1, 28)
        : length <= 128 ? (2, 58)
        : (2, 122);

    private static int Number(BinOrder order, int length, int place) =>
        (order, length, place - length / 2) switch
        {
            (BinOrder.Fft, _, _) => place < (length + 1) / 2 ? place : place - length,

            // Twelve-bit words leave room for half of the legacy subcarriers.
            (BinOrder.Packed, 26, var step) => 2 * step + 1,

            // esp-radar leaves the 30th out on both sides.
            (BinOrder.Packed, 112, var step) => step < -28 ? step - 2
            : step < 0 ? step - 1
            : step < 28 ? step + 2
            : step + 3,
            (BinOrder.Packed, _, var step) => step + (step < 0 ? 1 - Reach(length).Inner : Reach(length).Inner),
            (_, _, var step) => step,
        };

    // ESP-IDF's guide has the carrier's bin first, and esp-radar's table has it in the middle. It is the empty one.
    private static BinOrder OrderOfOdd(Row row, int length) => row[0] < 0.25f * row[length / 2] ? BinOrder.Fft : BinOrder.Ascending;

    private static BinOrder OrderOf(Row row, int length)
    {
        var (half, eighth) = (length / 2, length / 8);
        var level = row.Typical(eighth, 3 * eighth, 5 * eighth, 7 * eighth);
        bool IsGuard(float these, float others) => these < 0.25f * Math.Min(others, level) && (others > 0.1f * level || these == 0);

        // Nexmon writes its status over one side of a guard in the middle.
        var ends = row.Stronger(2, length - 3);
        return IsGuard(ends, row.Stronger(half - 3, half + 2)) ? BinOrder.Ascending
            : IsGuard(row.Typical(half - 3, half - 2, half + 2, half + 3), ends) ? BinOrder.Fft
            : BinOrder.Unknown;
    }

    private readonly ref struct Row(ReadOnlySpan<float> real, ReadOnlySpan<float> imaginary)
    {
        private readonly ReadOnlySpan<float> real = real,
            imaginary = imaginary;

        public float this[int bin] => Math.Abs(real[bin]) + Math.Abs(imaginary[bin]);

        /// <summary>The stronger of two pairs of neighbours, each judged by its weaker bin.</summary>
        public float Stronger(int one, int other) => Math.Max(Math.Min(this[one], this[one + 1]), Math.Min(this[other], this[other + 1]));

        /// <summary>The second weakest of four, since a null may hold junk and a subcarrier may fade.</summary>
        public float Typical(int a, int b, int c, int d) =>
            Math.Min(
                Math.Max(Math.Min(this[a], this[b]), Math.Min(this[c], this[d])),
                Math.Min(Math.Max(this[a], this[b]), Math.Max(this[c], this[d]))
            );
    }
}
