using Wavegraph.Estimation;
using static Wavegraph.Estimation.PlanarState;

namespace Wavegraph.Tracking.Doppler;

/// <summary>Tries the likely mistakes in a site on the first walk, and warns of one that explains the Doppler spectra far better.</summary>
/// <remarks>
/// A small particle filter follows the walk under the site as it is, and one under each mistake: two radios swapped, the other WiFi
/// band, and lengths in feet. They are compared by their evidence, for one walker, so no second track can make up for a wrong site.
/// </remarks>
[Node("evaluation.site-trials")]
public sealed class SiteTrials : Sink<Spectrum>
{
    private const int Particles = 1000;

    // In seconds of walking: between two updates, before the first verdict, and in all.
    private const double Interval = 0.15,
        Shortest = 6,
        Longest = 20;

    private readonly List<Trial> trials = [];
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
                .Select(trial => new Trial(trial.Item1, trial.Item2, trial.Item2.Wavelength / site.Wavelength, bins, Context.Seed))
        );
        if (SiteMistakes.Mirroring(site) is { } swap)
            Context.Note(
                $"The site is symmetric: if {swap}, the walk comes out mirrored and nothing shows it. Check that once with a known walk."
            );
    }

    protected override void Process(Spectrum message)
    {
        if (isSettled || !motion.Add(Time, message) || Time - last < Interval)
            return;
        var step = Math.Min(Time - last, 1);
        trials.ForEach(trial => trial.Add(message, step));
        (last, walked) = (Time, walked + Math.Min(step, 2 * Interval));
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
        var best = trials.MaxBy(trial => trial.Evidence)!;
        var isClear = best.Evidence - trials[0].Evidence > caution * Margin * walked * In.Header.GetSite().Links.Count;
        if (isClear && !isSettled)
            Context.Warn(
                $"The site is probably wrong, and the track with it: the walk is explained far better if {best.Mistake}. Correct site.json."
            );
        isSettled |= isClear || walked >= Longest;
    }

    private sealed class Trial
    {
        // A line fades or strays now and then, so no bin counts as less than this share of the mean.
        private const double Floor = 0.25;

        // How far a walker's place and velocity stray in a second.
        private const double PositionNoise = 0.1,
            VelocityNoise = 0.75;

        // Under too low a carrier everyone runs. Each metre a second over a brisk walk costs so many nats a second.
        private const float Brisk = 1.4f,
            Hurry = 15;

        private readonly DopplerLikelihood likelihood;
        private readonly ParticleCloud cloud;
        private readonly Area area;

        // Each trial expects the lines to wander as fast in hertz, or the lowest carrier would win by its steadiness alone.
        private readonly double agility;

        public Trial(string mistake, Site site, double agility, DopplerBins bins, ulong seed)
        {
            this.agility = agility;
            (Mistake, area, likelihood, cloud) = (
                mistake,
                site.Area,
                new(site, bins, [], Floor / bins.Count),
                new(Particles, Dimensions, seed)
            );
            cloud.Random.FillUniform(cloud[X], (float)area.MinX, (float)area.MaxX);
            cloud.Random.FillUniform(cloud[Y], (float)area.MinY, (float)area.MaxY);
        }

        public string Mistake { get; }

        /// <summary>The log of the likelihood of all spectra so far, up to a constant that all trials share.</summary>
        public double Evidence { get; private set; }

        public void Add(Spectrum spectra, double seconds)
        {
            if (!likelihood.Observe(spectra))
                return;
            cloud.Coast(seconds);
            for (var dimension = 0; dimension < Dimensions; dimension++)
                cloud.Diffuse(dimension, (dimension is X or Y ? PositionNoise : agility * VelocityNoise) * Math.Sqrt(seconds));
            Span<float> logs = cloud.LogLikelihoods,
                vx = cloud[Vx],
                vy = cloud[Vy];
            for (var i = 0; i < logs.Length; i++)
                logs[i] = -Hurry * (float)seconds * Math.Max(MathF.Sqrt(vx[i] * vx[i] + vy[i] * vy[i]) - Brisk, 0);
            likelihood.AddTo(cloud.States(), cloud.LogLikelihoods);
            cloud.Confine(area);
            cloud.Weigh();
            Evidence += cloud.LogMeanLikelihood;
            cloud.Temper(Particles / 5);
            cloud.Resample();
        }
    }
}
