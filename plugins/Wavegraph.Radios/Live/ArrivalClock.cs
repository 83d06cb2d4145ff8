namespace Wavegraph.Radios.Live;

/// <summary>
/// Puts a radio's own clock on the run's. USB and networks only ever delay a packet, so the quickest arrival gives the
/// offset, and the radio's stamps keep the spacing that the delays would spoil.
/// </summary>
internal sealed class ArrivalClock
{
    // Above any crystal's error, so that the offset can follow a radio that runs slow.
    private const double Drift = 2e-4;

    // No delay is so long: the radio's clock has lost time.
    private const double LongestDelay = 5;

    // What waited during a stall of this program is read within so long.
    private const double LongestCatchUp = 1;

    private double offset,
        previous = double.PositiveInfinity,
        delayedSince = double.PositiveInfinity,
        latest;

    /// <summary>The time of a packet, which never decreases and is never after its arrival.</summary>
    /// <param name="reading">The radio's own clock.</param>
    /// <param name="arrival">When it was read.</param>
    /// <param name="quietUntil">A time by which it had surely not come.</param>
    public double TimeOf(double reading, double arrival, double quietUntil)
    {
        var (step, seen) = (reading - previous, arrival - reading);
        delayedSince = seen - offset < LongestDelay ? double.PositiveInfinity : Math.Min(delayedSince, arrival);
        var hasLostTime = quietUntil - reading - offset >= LongestDelay || arrival - delayedSince > LongestCatchUp;
        offset = step > 0 && !hasLostTime ? Math.Min(seen, offset + Drift * step) : seen;
        previous = reading;
        return latest = Math.Max(latest, reading + offset);
    }
}
