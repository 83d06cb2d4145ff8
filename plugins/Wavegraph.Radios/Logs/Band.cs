using System.Collections.Concurrent;
using Wavegraph.Formats;

namespace Wavegraph.Radios.Logs;

/// <summary>The frequency of each stored bin, and which bins hold the channel. Packets of one layout share one band.</summary>
internal sealed class Band
{
    public const double SpacingHz = BinLayout.SpacingHz,
        HeSpacingHz = SpacingHz / 4;

    private static readonly int[] He80Pilots = [24, 92, 158, 226, 266, 334, 400, 468];
    private static readonly ConcurrentDictionary<(int, bool, bool, int), Band?> Known = [];

    /// <param name="indices">Each bin's subcarrier number, with 0 at the centre.</param>
    /// <param name="isUsable">Takes a bin's stored position and its subcarrier number.</param>
    /// <param name="spacingHz">The distance between subcarriers.</param>
    public Band(IEnumerable<int> indices, Func<int, int, bool> isUsable, double spacingHz = SpacingHz)
    {
        int[] all = [.. indices];
        bool[] usable = [.. all.Select((index, position) => isUsable(position, index))];
        (OffsetsHz, Usable) = (Array.ConvertAll(all, index => index * spacingHz), usable.Contains(false) ? usable : []);
    }

    public Band(IEnumerable<(double OffsetHz, bool IsUsable)> bins)
    {
        var all = bins.ToList();
        (OffsetsHz, Usable) = (
            [.. all.Select(bin => bin.OffsetHz)],
            all.TrueForAll(bin => bin.IsUsable) ? [] : [.. all.Select(bin => bin.IsUsable)]
        );
    }

    public double[] OffsetsHz { get; }

    /// <summary>Empty where all are.</summary>
    public bool[] Usable { get; }

    public static IEnumerable<int> FftOrder(int bins) =>
        Enumerable.Range(0, bins).Select(position => position < bins / 2 ? position : position - bins);

    /// <summary>The centre of a WiFi channel at 2.4 or 5 GHz.</summary>
    public static double CarrierOf(int channel) =>
        1e6
        * (
            channel == 14 ? 2484
            : channel < 14 ? 2407 + 5 * channel
            : 5000 + 5 * channel
        );

    /// <summary>The tones of an 802.11 signal from the lowest up, told by their count. Null where no signal has so many.</summary>
    public static Band? Ascending(int tones, bool isHe = false, bool hasPilots = true, int shift = 0) =>
        tones > 2020 ? null : Known.GetOrAdd((tones, isHe, hasPilots, Math.Abs(shift) <= 1024 ? shift : 0), Create);

    private static Band? Create((int Tones, bool IsHe, bool HasPilots, int Shift) key)
    {
        // At 160 MHz some firmware leaves filler between the two halves.
        var filler = key.Tones switch
        {
            498 => 14,
            2020 => 28,
            _ => 0,
        };
        (int[] Upper, int[] Pilots) signal = (key.Tones - filler, key.IsHe) switch
        {
            (52, _) => (Run(1, 26), [7, 21]),
            (56, _) => (Run(1, 28), [7, 21]),
            (114, _) => (Run(2, 58), [11, 25, 53]),
            (242, false) => (Run(2, 122), [11, 39, 75, 103]),
            (484, false) => ([.. Run(6, 126), .. Run(130, 250)], [25, 53, 89, 117, 139, 167, 203, 231]),
            (242, true) => (Run(2, 122), [22, 48, 90, 116]),
            (484, true) => (Run(3, 244), [10, 36, 78, 104, 144, 170, 212, 238]),
            (996, true) => (Run(3, 500), He80Pilots),
            (1992, true) => ([.. Run(12, 509), .. Run(515, 1012)], [.. He80Pilots.SelectMany(pilot => new[] { 512 - pilot, 512 + pilot })]),
            _ => ([], []),
        };
        int[] indices = [.. signal.Upper.Select(index => -index).Order(), .. new int[filler], .. signal.Upper];
        return signal.Upper.Length == 0
            ? null
            : new(
                indices.Select(index => index + key.Shift),
                (position, _) => indices[position] != 0 && (key.HasPilots || !signal.Pilots.Contains(Math.Abs(indices[position]))),
                key.IsHe && key.Tones >= 242 ? HeSpacingHz : SpacingHz
            );
    }

    private static int[] Run(int first, int last) => [.. Enumerable.Range(first, last - first + 1)];
}
