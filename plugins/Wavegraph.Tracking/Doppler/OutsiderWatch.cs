using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Doppler;

/// <summary>
/// Tells a walk beyond the area from one in it, which Doppler shows only over some seconds and turns. A walker inside and one outside
/// are both followed, until the first has clearly won. Power alone, or two links, cannot tell.
/// </summary>
internal sealed class OutsiderWatch(StreamHeader spectra, ulong seed)
{
    // In nats a link and second. The inside wins a true walk by 0.8 or more, and seldom gains this much on one that is outside.
    private const double Expected = 0.4;

    // The outside's lead in nats a link: where it has lost for good, loses its verdict, wins it, and stops growing.
    private const double Lost = -4,
        Overtaken = 3,
        Won = 5.5,
        Greatest = 7;

    // In seconds. After so long a rest the next walk is judged afresh, and after the longer one also that of an outsider.
    private const double Rest = 3,
        OutsidersRest = 30;

    private readonly Site site = spectra.GetSite();
    private readonly bool canTell = !spectra.Facts.GetValueOrDefault(Facts.FromPower) && spectra.GetSite().Links.Count > 2;
    private (WalkTrial Inside, WalkTrial Outside)? trials;
    private double last = double.NegativeInfinity,
        lead;
    private bool isOutside;

    /// <summary>Takes the spectra of a moment at which someone moves, and says whether they are outside.</summary>
    public bool Add(double time, Spectrum moving)
    {
        if (!canTell || time - last < WalkTrial.Interval)
            return isOutside;
        if (time - last > (isOutside ? OutsidersRest : Rest))
            (trials, lead) = ((new(site, DopplerBins.Of(spectra), seed), new(site, DopplerBins.Of(spectra), seed, isOutside: true)), 0);
        var step = Math.Min(time - last, 1);
        last = time;
        if (trials is not var (inside, outside))
            return false;
        var gain = (outside.Add(moving, step) - inside.Add(moving, step)) / site.Links.Count;
        lead = Math.Min(lead + gain + Expected * Math.Min(step, 2 * WalkTrial.Interval), Greatest);
        trials = lead < Lost ? null : trials;
        return isOutside = lead > (isOutside ? Overtaken : Won);
    }
}
