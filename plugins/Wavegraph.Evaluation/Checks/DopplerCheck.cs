using Wavegraph.Estimation;

namespace Wavegraph.Evaluation.Checks;

/// <summary>Warns when a Doppler track cannot be trusted: nothing moves, the spectra do not fit it, or the site has too few links.</summary>
/// <remarks>A geometry that is wrong but mirrors the true one fits just as well.</remarks>
[Node("evaluation.doppler-check")]
public sealed class DopplerCheck : Node
{
    // Two links fix a velocity wherever the walker stands. Only a third says anything of the place.
    private const int FewestLinks = 3;
    private const double SamePlace = 0.3;

    // Noise passes for motion in up to this share of the updates.
    private const double HardlyEver = 0.02;

    // After so many seconds of motion, a fit that is under this share of the least is told at once. The search lowers it at first.
    private const double Patience = 8,
        Clearly = 0.7;

    // Someone who comes and goes is outside the area for less than this share of their walk.
    private const double MostOutside = 0.25;

    private DopplerGeometry geometry = null!;
    private DopplerLines lines = null!;
    private long updates,
        moving,
        compared,
        outside;
    private bool hasWarned;
    private double agreement;

    /// <summary>The track to check.</summary>
    public Input<Tracks> Tracks { get; } = new();

    /// <summary>The Doppler spectra that it was made from.</summary>
    public Input<Spectrum> Spectra { get; } = new();

    /// <summary>The least fit that passes. It is 1 where every link's strongest line lies just where the track predicts.</summary>
    [Parameter(Min = 0, Max = 1)]
    public double MinFit { get; init; } = 0.55;

    protected override void Open()
    {
        var site = Spectra.Header.GetSite();
        (geometry, lines) = (new(site), new(DopplerBins.Of(Spectra.Header), site.Wavelength, site.Links.Count));
        if (DistinctLinks(site) is < FewestLinks and var links)
            Context.Warn(
                $"The site has too few links to place a walker by Doppler: {links} with ends in different places, where {FewestLinks} are needed. Add a receiver somewhere else."
            );
        Spectra.OnMessage(spectra =>
        {
            lines.Find(spectra);
            updates += lines.AnyHeard ? 1 : 0;
            moving += lines.AnyMoving ? 1 : 0;
        });
        Tracks.OnMessage(Compare);
    }

    protected override void Finish()
    {
        if (updates == 0)
        {
            if (Spectra.Latest is not null)
                Context.Warn(
                    "Nothing moves: no link's signal ever changes, so there is no track. Check that the CSI is real and not a constant."
                );
            return;
        }

        var share = (double)moving / updates;
        Context.Report("moving", Math.Round(share, 3), "", new("The share of the run in which the spectra show motion."));
        if (share < HardlyEver && compared == 0)
        {
            Context.Warn(
                "Nothing moves: the spectra hold only noise, so there is no one to track. "
                    + "The room is empty, the person stands still, or their echo is too weak for these antennas."
            );
            return;
        }

        if (compared > 0)
            Report();
        Judge(MinFit, MostOutside, Patience / 2);
    }

    private void Report()
    {
        var fit = agreement / compared;
        Context.Report(
            "fit",
            Math.Round(fit, 3),
            "",
            new($"How well the track explains the Doppler spectra, from 0 to 1. A good run has {MinFit} or more.", Better.Higher)
        );
    }

    private void Judge(double leastFit, double mostOutside, double seconds)
    {
        if (hasWarned)
            return;
        var (fit, away) = (agreement / compared, (double)outside / (compared + outside));
        var isOutside = away > mostOutside && outside > seconds * Spectra.Header.GetRate();
        hasWarned = isOutside || fit < leastFit;
        if (isOutside)
            Context.Warn(
                $"For {away:0%} of the time that something moves, it is outside the area and has no track. "
                    + "Someone walks beyond it, a fan runs, many packets are lost, or the walk comes out too large: then check the site's \"carrierHz\" and \"area\"."
            );
        else if (hasWarned)
            Context.Warn(
                $"The spectra do not fit the track (fit {fit:0.00}, where a good run has {MinFit} or more). "
                    + "Likely causes: wrong or swapped positions in site.json, a wrong carrier, captures that are not aligned, or a second person."
            );
    }

    private static int DistinctLinks(Site site)
    {
        var kept = new List<(Point3 From, Point3 To)>();
        bool Near(Point3 one, Point3 other) => one.DistanceTo(other) < SamePlace;
        foreach (var link in site.Links.TakeWhile(_ => kept.Count < FewestLinks))
        {
            var to = site.Receivers[link.Receiver];
            var from = link.Transmitter is { } index ? site.Transmitters[index] : to;
            if (!kept.Exists(other => (Near(other.From, from) && Near(other.To, to)) || (Near(other.From, to) && Near(other.To, from))))
                kept.Add((from, to));
        }

        return kept.Count;
    }

    private void Compare(Tracks tracks)
    {
        if (Spectra.Latest is not { } spectra || !lines.AnyMoving)
            return;
        outside += tracks.Items.Count == 0 ? 1 : 0;
        if (compared + outside > Patience * Spectra.Header.GetRate())
            Judge(compared > outside ? Clearly * MinFit : 0, 2 * MostOutside, Patience);
        if (tracks.Items.All(track => track.IsMoving == false))
            return;

        // A velocity can always be found that suits two links, so it is the worst link that tells.
        var best = new double[geometry.Links];
        foreach (var track in tracks.Items)
        {
            var shifts = geometry.Shifts(track);
            for (var link = 0; link < best.Length; link++)
                best[link] = lines.IsMoving(link) ? Math.Max(best[link], lines.Agreement(spectra, link, shifts[link])) : 1;
        }

        agreement += best.Min();
        compared++;
    }
}
