namespace Wavegraph.Calibration.AntennaArrays;

/// <summary>Finds the fixed phase error of each antenna and subcarrier from a transmitter at known places.</summary>
/// <remarks>
/// A regression across the band finds IQ imbalance, sampling offset and carrier phase, and the antenna's offset follows (Li
/// et al., Contact-Free Multi-Target Tracking Using Distributed Massive MIMO-OFDM Communication System, Eq. 2-4). Each frame may
/// have its own common phase and may lack antennas, and one subcarrier is enough. A silent or erratic antenna is marked bad.
/// </remarks>
[Node("calibration.fit-array")]
public sealed class FitArray : Node
{
    // With fewer points the walls' echoes do not average out, and noise fits as well as a signal.
    private const int FewPoints = 8;

    private ReferenceSurvey? survey;

    /// <summary>The reference points.</summary>
    [Port(Optional = true)]
    public Input<ReferencePoint> In { get; } = new();

    /// <summary>An earlier calibration, which is passed on in place of a new one.</summary>
    [Port(Optional = true)]
    public Input<ArrayCalibration> Saved { get; } = new();

    /// <summary>The calibration, once every point is in.</summary>
    public Output<ArrayCalibration> Out { get; } = new();

    /// <summary>Whether the phase follows the paper's curve across the band. Otherwise each subcarrier has its own mean.</summary>
    [Parameter]
    public bool Regression { get; init; } = true;

    /// <summary>An antenna whose mean phase error stays above this is bad. Noise alone gives about 1.5.</summary>
    [Parameter(Unit = "rad", Min = 0, Max = 4)]
    public double MaxResidual { get; init; } = 1.2;

    protected override void Open()
    {
        if (Saved.IsPresent)
        {
            Out.Header = Saved.Header;
            return;
        }

        if (!In.IsPresent)
        {
            Out.Omit(
                "The input has no calibration recording, without which the antennas' phases cannot be compared. Add a calibration/ folder "
                    + "to a recording or a \"calibration\" section to a scene, or use a saved calibration: see docs/massive-mimo.md."
            );
            return;
        }

        var site = In.Header.GetSite();
        if (site.Links.DistinctBy(link => link.Receiver).Count() < site.Links.Count)
        {
            throw new InputException(
                "The calibration recording has several links to one receiver. "
                    + "Record one transmitter, and give its site \"transmitters\": []."
            );
        }

        survey = new(site);
        Out.Header = StreamHeader.Empty.WithFramesOf(site);
        In.OnMessage(survey.Add);
    }

    protected override void Finish()
    {
        if (survey is { Points: 0 })
            throw new InputException(
                "Every value of the calibration recording is zero or NaN. Check that its transmitter was on, and record it again."
            );
        if ((survey?.Fit(Regression, MaxResidual) ?? Saved.Latest) is not { } calibration)
            return;
        Describe(calibration);
        Out.Send(calibration, 0);
    }

    private void Describe(ArrayCalibration calibration)
    {
        var (antennas, site) = (calibration.Antennas, Out.Header.GetSite());
        var good = Enumerable.Range(0, antennas.Count).Where(link => !calibration.Correction.IsLost(link)).ToList();
        var heard = antennas.Count(antenna => antenna.Points > 0);
        if (3 * good.Count <= heard)
        {
            throw new InputException(
                $"The calibration fits only {good.Count} of {heard} antennas to within {MaxResidual} rad. "
                    + "Check the positions in its truth.csv and site.json, the order of the antennas, that they share a clock, "
                    + "and that a longer path has a lower phase: if not, conjugate the CSI."
            );
        }

        var (residual, points) = (good.Average(link => antennas[link].Residual), antennas.Max(antenna => antenna.Points));
        var bad = Enumerable.Range(0, antennas.Count).Except(good).ToList();
        Context.Report("calibrationResidual", residual, "rad", new("The mean phase error that the calibration leaves.", Better.Lower));
        Context.Report("badAntennas", bad.Count, "", new("Antennas that could not be calibrated, and are left out.", Better.Lower));
        Context.Note($"Calibrated {good.Count} of {antennas.Count} antennas, with a mean phase error of {residual:0.00} rad.");
        if (bad.Count > 0)
        {
            var names = bad.Select(link => $"{site.Links[link].Receiver} ({(antennas[link].Points > 0 ? "erratic" : "silent")})");
            Context.Warn(
                $"These antennas, counted from 0, could not be calibrated and are left out: {string.Join(", ", names)}. "
                    + "Check their cables and positions."
            );
        }

        if (points < FewPoints)
        {
            Context.Warn(
                $"The calibration has fewer than {FewPoints} reference points, so it may hold only near them. "
                    + "Record 30 or more, spread over the area."
            );
        }
    }
}
