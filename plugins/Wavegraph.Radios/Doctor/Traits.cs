namespace Wavegraph.Radios.Doctor;

/// <summary>How much an input has of something, and the words for a need of so much. True is 1.</summary>
internal sealed record Trait(double Value, Func<double, string> Need)
{
    public static Trait Flag(bool holds, string need) => new(holds ? 1 : 0, _ => need);
}

/// <summary>What a graph may ask of an input under "needs". What cannot be told yet, as with no site, counts as there.</summary>
internal static class Traits
{
    private const double WiFiHz = 5.3e9;

    public static Dictionary<string, Trait> Of(IReadOnlyList<RadioSurvey> radios, Site? site, bool hasRoundTrips, OpenedInput input)
    {
        var (carrierHz, rate) = (site?.KnownCarrierHz ?? radios[0].CarrierHz ?? WiFiHz, radios.Min(radio => radio.Rate) ?? 0);
        var (largest, antennas) = (radios.Max(radio => radio.LiveAntennas), radios.Sum(radio => radio.LiveAntennas));
        var smallest = radios.Select(radio => radio.LiveAntennas).Concat(site?.Radios.Select(radio => radio.Receivers.Count) ?? []).Min();
        var isSteady = radios.All(radio => radio.Phase.HoldsOverTime != false);

        // At 1 m/s a path changes by up to 2 m/s, and its phase must be sampled twice a turn.
        var ratePerSpeed = 4 * carrierHz / Site.LightSpeed;
        return new(StringComparer.OrdinalIgnoreCase)
        {
            ["site"] = Trait.Flag(site is not null, "a site.json (see --write-site)"),
            ["fixedTransmitter"] = Trait.Flag(site?.Transmitters.Count is not 0, "a transmitter that stands still, in the site"),
            ["movingTransmitter"] = Trait.Flag(
                site?.Transmitters.Count is null or 0,
                "a site with no transmitters, since the target sends"
            ),
            ["coherentAcrossAntennas"] = Trait.Flag(
                radios.All(radio => radio.Phase.HoldsAcrossAntennas != false),
                "phase that holds across antennas"
            ),
            ["coherentOverTime"] = Trait.Flag(isSteady, "phase that holds over time"),
            ["roundTrips"] = Trait.Flag(hasRoundTrips, "the reports of round-trip devices"),
            ["calibration"] = Trait.Flag(input.Calibration() is not null, "a calibration recording"),
            ["points"] = Trait.Flag(input.Detections() is not null, "a radar's table of points"),
            ["radios"] = new(radios.Count, least => $"{least} or more receivers at once"),
            ["listeners"] = new(hasRoundTrips ? 0 : radios.Count, least => $"{least} or more receivers of one transmitter"),
            ["antennas"] = new(antennas, least => $"{least} or more antennas in all"),
            ["antennasPerRadio"] = new(smallest, least => $"{least} live antennas on each receiver"),
            ["array"] = new(largest, least => $"an array of {least} or more antennas on one oscillator"),
            ["coherentAntennas"] = new(isSteady ? antennas : largest, least =>
                $"{least} or more antennas on one oscillator, or on several that are locked"
            ),
            ["carrierHz"] = new(carrierHz, least => $"a carrier of {least / 1e9} GHz or more"),
            ["bandwidthHz"] = new(site?.OffsetsHz is { Count: > 0 } band ? band.Max() - band.Min() : 0, least =>
                $"a band of {least / 1e6} MHz or more"
            ),
            ["links"] = new(site?.Links.Count ?? antennas, least => $"{least} or more links"),
            ["senders"] = new(site?.Transmitters.Distinct().Count() ?? radios.Count, least =>
                $"{least} or more transmitters in different places"
            ),
            ["rate"] = new(rate, least => $"{least} packets a second or more"),
            ["speed"] = new(rate / ratePerSpeed, least => $"{least * ratePerSpeed:0} packets a second or more"),
        };
    }
}
