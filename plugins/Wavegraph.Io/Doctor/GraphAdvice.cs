namespace Wavegraph.Io.Doctor;

/// <summary>What an input holds besides its CSI.</summary>
internal sealed record InputExtras(bool HasRoundTrips, bool HasCalibration, bool HasPoints);

/// <summary>Which shipped graphs an input can feed, and what the others miss.</summary>
internal static class GraphAdvice
{
    private const int SmallestArray = 8,
        FewestAnchors = 3;
    private const double WiFiHz = 5.3e9,
        MillimetreHz = 20e9;

    public static void Report(IReadOnlyList<RadioSurvey> radios, Site? site, InputExtras extras, NodeContext context)
    {
        var (isRoundTrip, hasCalibration, hasPoints) = extras;
        var (carrierHz, rate) = (site?.CarrierHz ?? radios[0].CarrierHz ?? WiFiHz, radios.Min(radio => radio.Rate) ?? 0);
        var (devices, antennas) = (radios.Count, radios.Max(radio => radio.LiveAntennas));

        // At 1 m/s a path changes by up to 2 m/s, and its phase must be sampled twice a turn.
        var neededRate = 4 * carrierHz / Site.LightSpeed;
        var placed = Unless(site is not null, "a site.json (see --write-site)");
        var paired = site is null || site.Radios.All(radio => radio.Receivers.Count >= 2);
        var coherent = Unless(radios.All(radio => radio.Phase.HoldsAcrossAntennas != false), "phase that holds across antennas");
        var array = Unless(antennas >= SmallestArray, $"an array of {SmallestArray} or more antennas on one oscillator");
        var isSteady = radios.All(radio => radio.Phase.HoldsOverTime != false);
        var distributed = Unless(
            antennas >= SmallestArray || (isSteady && radios.Sum(radio => radio.LiveAntennas) >= SmallestArray),
            $"{SmallestArray} or more antennas on one oscillator, or on several that are locked"
        );
        var lit = Unless(site?.Transmitters.Count is not 0, "a transmitter that stands still, in the site");
        (string Graphs, string?[] Missing)[] advice =
        [
            ("explore", []),
            (
                "wifi-doppler",
                [
                    placed,
                    lit,
                    coherent,
                    Unless(paired && radios.All(radio => radio.LiveAntennas >= 2), "two live antennas on each receiver"),
                    Unless(devices >= 2, "two or more receivers at once, better three"),
                    Unless(rate >= neededRate, $"{neededRate:0} packets a second or more"),
                ]
            ),
            (
                "wifi-amplitude",
                [
                    placed,
                    lit,
                    Unless(!isRoundTrip && devices >= FewestAnchors, $"{FewestAnchors} or more receivers of one transmitter"),
                    Unless(rate >= neededRate, $"{neededRate:0} packets a second or more"),
                ]
            ),
            ("round-trip", [Unless(isRoundTrip, "the reports of round-trip devices"), placed]),
            (
                "massive-mimo, tag-location, tag-tracking",
                [placed, distributed, coherent, Unless(hasCalibration, "a calibration recording")]
            ),
            ("mmwave", [placed, Unless(carrierHz > MillimetreHz, "a millimetre-wave radio"), array]),
            (
                "direct-positioning",
                [
                    placed,
                    Unless(site?.Transmitters.Count is null or 0, "a site with no transmitters, since the target sends"),
                    Unless(radios.Sum(radio => radio.LiveAntennas) >= FewestAnchors, $"{FewestAnchors} or more anchors"),
                    Unless(isSteady, "phase that holds over time"),
                ]
            ),
            ("point-cloud", [Unless(hasPoints, "a radar's table of points")]),
        ];
        context.Report(
            "canFeed",
            string.Join(", ", advice.Where(graph => graph.Missing.All(need => need is null)).Select(graph => graph.Graphs))
        );
        context.Report(
            "cannotFeed",
            string.Join(
                '\n',
                advice
                    .Where(graph => graph.Missing.Any(need => need is not null))
                    .Select(graph => $"{graph.Graphs}: needs {string.Join("; ", graph.Missing.OfType<string>())}")
            )
        );
    }

    private static string? Unless(bool isMet, string need) => isMet ? null : need;
}
