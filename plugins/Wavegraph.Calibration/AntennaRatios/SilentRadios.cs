namespace Wavegraph.Calibration.AntennaRatios;

/// <summary>Tells the user of radios that never had two antennas to divide.</summary>
internal static class SilentRadios
{
    public static void Report(IReadOnlyList<(int Radio, bool WasHeard)> links, NodeContext context)
    {
        if (!links.Any(link => link.WasHeard))
            throw new InputException(
                "No radio has two antennas whose CSI is other than zero or NaN, so there is nothing to track. "
                    + "Check the antennas and record again."
            );
        foreach (var radio in links.Where(link => !link.WasHeard).Select(link => link.Radio).Distinct())
            context.Warn(
                $"Radio {radio} never has two antennas whose CSI is other than zero or NaN, and is left out. "
                    + "Check its antennas and its capture."
            );
    }
}
