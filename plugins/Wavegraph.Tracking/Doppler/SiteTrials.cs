using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Doppler;

/// <summary>Tries the likely mistakes in a site on the first walk, and warns of one that explains the Doppler spectra far better.</summary>
/// <remarks>
/// A small particle filter follows the walk under the site as it is, and one under each mistake: two radios swapped, the other WiFi
/// band, and lengths in feet. They are compared by their evidence, for one walker, so no second track can make up for a wrong site.
/// </remarks>
[Node("evaluation.site-trials")]
public sealed class SiteTrials : Sink<Spectrum>
{
    // In seconds of walking: before the first verdict, and in all.
    private const double Shortest = 6,
        Longest = 20;

    private readonly List<(string Mistake, WalkTrial Walk)> trials = [];
    private DopplerMotion motion = null!;
    private double last = double.NegativeInfinity,
        walked;
    private bool isSettled;

    /// <summary>By how much a mistake must explain each link's spectra better, in nats a second of walking.</summary>
    [Parameter(Min = 0, Max = 1000)]
    public double Margin { get; init; } = 1.2;

    protected override void Open(StreamHeader input)
    {
        var (site, bins) = (input.GetSite(), DopplerBins.Of(input));
        motion = new(input, [.. Enumerable.Range(0, site.Links.Count)], DopplerMotion.Usual);
        trials.AddRange(
            SiteMistakes
                .Of(site)
                .Prepend(("", site))
                .Select(trial => (trial.Item1, new WalkTrial(trial.Item2, bins, Context.Seed) { Agility = trial.Item2.Wavelength / site.Wavelength }))
        );
        if (SiteMistakes.Mirroring(site) is { } swap)
            Context.Note(
                $"The site is symmetric: if {swap}, the walk comes out mirrored and nothing shows it. Check that once with a known walk."
            );
    }

    protected override void Process(Spectrum message)
    {
        if (isSettled || !motion.Add(Time, message) || Time - last < WalkTrial.Interval)
            return;
        var step = Math.Min(Time - last, 1);
        trials.ForEach(trial => trial.Walk.Add(message, step));
        (last, walked) = (Time, walked + Math.Min(step, 2 * WalkTrial.Interval));
        if (walked >= Shortest)
            Judge(walked >= Longest ? 1 : 1.5);
    }

    protected override void Finish()
    {
        if (walked >= Shortest / 2)
            Judge(1);
    }

    private void Judge(double caution)
    {
        var best = trials.MaxBy(trial => trial.Walk.Evidence);
        var isClear = best.Walk.Evidence - trials[0].Walk.Evidence > caution * Margin * walked * In.Header.GetSite().Links.Count;
        if (isClear && !isSettled)
            Context.Warn(
                $"The site is probably wrong, and the track with it: the walk is explained far better if {best.Mistake}. Correct site.json."
            );
        isSettled |= isClear || walked >= Longest;
    }
}
