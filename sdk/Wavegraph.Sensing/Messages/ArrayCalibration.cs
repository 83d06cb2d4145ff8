namespace Wavegraph.Sensing;

/// <summary>What undoes the fixed phase errors of an array. Its header's site names the antennas and the subcarriers.</summary>
/// <param name="Correction">The factor for each link and subcarrier. That of a bad antenna is NaN, so that its link counts as lost.</param>
/// <param name="Antennas">How well each link fitted.</param>
[PortType("calibrations")]
public sealed record ArrayCalibration(CsiFrame Correction, IReadOnlyList<AntennaFit> Antennas) : IStorable<ArrayCalibration>, IViewable
{
    /// <inheritdoc/>
    public long Bytes => Correction.Bytes + 24L * Antennas.Count;

    /// <inheritdoc/>
    public static ArrayCalibration FromArrays(IReadOnlyDictionary<string, NdArray> arrays)
    {
        var correction = CsiFrame.FromArrays(new Dictionary<string, NdArray> { ["csi"] = arrays["correction"] });
        var antennas = new AntennaFit[correction.Links];
        for (var i = 0; i < antennas.Length; i++)
            antennas[i] = new(arrays["points"].As<int>()[i], arrays["levelDb"].As<double>()[i], arrays["residual"].As<double>()[i]);
        return new(correction, antennas);
    }

    /// <summary>The array <c>correction</c>, and <c>points</c>, <c>levelDb</c> and <c>residual</c> with one value a link.</summary>
    public IReadOnlyDictionary<string, NdArray> ToArrays() =>
        new Dictionary<string, NdArray>
        {
            ["correction"] = Correction.ToArrays()["csi"],
            ["points"] = NdArray.Of<int>([.. Antennas.Select(antenna => antenna.Points)]),
            ["levelDb"] = NdArray.Of<double>([.. Antennas.Select(antenna => antenna.LevelDb)]),
            ["residual"] = NdArray.Of<double>([.. Antennas.Select(antenna => antenna.Residual)]),
        };

    /// <summary>A row for each antenna, the bad ones first.</summary>
    public View Show(StreamHeader header)
    {
        static string Figure(double value, string format) =>
            double.IsFinite(value) ? value.ToString(format, System.Globalization.CultureInfo.InvariantCulture) : "";

        var links = header.FindPart<Site>()?.Links;
        IReadOnlyList<string> Row(int link) =>
            [
                $"{links?.ElementAtOrDefault(link)?.Receiver ?? link}",
                !Correction.IsLost(link) ? "good"
                : Antennas[link].Points == 0 ? "silent"
                : "erratic",
                $"{Antennas[link].Points}",
                Figure(Antennas[link].LevelDb, "0.0"),
                Figure(Antennas[link].Residual, "0.00"),
            ];

        return new TableView(
            ["antenna", "state", "points heard", "level (dB)", "residual (rad)"],
            [.. Enumerable.Range(0, Antennas.Count).OrderByDescending(Correction.IsLost).Select(Row)]
        );
    }
}

/// <summary>How one antenna fared in a calibration.</summary>
/// <param name="Points">How many reference points it heard.</param>
/// <param name="LevelDb">Its mean power, scaled to a distance of 1 m, or NaN where it heard nothing.</param>
/// <param name="Residual">The mean size of the phase error that is left, in radians. Noise gives about 1.5. NaN where it heard nothing.</param>
public readonly record struct AntennaFit(int Points, double LevelDb, double Residual);
