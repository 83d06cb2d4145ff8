using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Esp32;

/// <summary>What an ESP32 says of the order of its values. It tells that of the ESP32, S2, S3 and C3.</summary>
/// <param name="Pairs">How many complex values it has.</param>
/// <param name="Secondary">The secondary channel: 0 for none, 1 above, 2 below, or -1 where the line does not say.</param>
/// <param name="IsWide">Whether the frame is 40 MHz wide.</param>
/// <param name="HasBadStart">Whether the first two pairs are no CSI.</param>
internal readonly record struct Esp32Layout(int Pairs, int Secondary, bool IsWide, bool HasBadStart)
{
    private const int LegacyBins = 64,
        LegacyTones = 52;

    /// <summary>The subcarrier at the centre of the primary channel. With a secondary one, they count from the middle of both.</summary>
    public int Centre =>
        Secondary switch
        {
            1 => -32,
            2 => 32,
            _ => 0,
        };

    public bool IsKnown => Secondary is >= 0 and <= 2 && (Pairs == LegacyTones || Indices().Count() == Pairs);

    /// <summary>A line holds the legacy training field and perhaps HT ones. Their gains differ, so only one is marked usable.</summary>
    public Band ToBand(bool usesHt)
    {
        var (centre, first, isWide) = (Centre, HasBadStart ? 2 : 0, IsWide);
        if (Pairs == LegacyTones)
            return new(Run(-26, 26).Where(index => index != 0).Select(index => index + centre), (position, _) =>
                position >= first && !usesHt
            );
        var end = LegacyBins + HtBlock().Count();
        return new(Indices(), (position, index) =>
            !usesHt
                ? position >= first && position < LegacyBins && Math.Abs(index - centre) is >= 1 and <= 26
                : position >= LegacyBins
                    && position < end
                    && (isWide ? Math.Abs(index) is >= 2 and <= 58 : Math.Abs(index - centre) is >= 1 and <= 28)
        );
    }

    private static IEnumerable<int> Run(int first, int last) => Enumerable.Range(first, last - first + 1);

    private IEnumerable<int> LegacyBlock() => Secondary == 0 ? Band.FftOrder(LegacyBins) : Run(Centre - 32, Centre + 31);

    // With STBC the HT block comes twice.
    private IEnumerable<int> Indices() => LegacyBlock().Concat(HtBlock()).Concat(Pairs > LegacyBins + HtBlock().Count() ? HtBlock() : []);

    private IEnumerable<int> HtBlock() =>
        (Pairs, IsWide, Secondary) switch
        {
            (192, true, > 0) => Band.FftOrder(128),
            (306, true, > 0) => Run(0, 60).Concat(Run(-60, -1)),
            (128, false, _) or (192, false, 0) => LegacyBlock(),
            (190, false, 2) => Run(0, 62),
            (188, false, 1) => Run(-62, -1),
            _ => [],
        };
}
