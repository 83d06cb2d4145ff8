using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;
using static Wavegraph.Estimation.PlanarState;

namespace Wavegraph.Tracking.Doppler;

/// <summary>A small particle filter that says how well one walker in a site's area, or one beyond it, explains the Doppler spectra.</summary>
internal sealed class WalkTrial
{
    /// <summary>The seconds between two updates.</summary>
    public const double Interval = 0.15;

    private const int Particles = 1000;

    // A line fades or strays now and then, so no bin counts as less than this share of the mean.
    private const double Floor = 0.25;

    // How far a walker's place and velocity stray in a second.
    private const double PositionNoise = 0.1,
        VelocityNoise = 0.75;

    // Under too low a carrier everyone runs. Each metre a second over a brisk walk costs so many nats a second.
    private const float Brisk = 1.4f,
        Hurry = 15;

    // Someone outside keeps between so many metres from the area's rectangle, or else loses so many nats.
    private const float Nearest = 1,
        Furthest = 4,
        Astray = 14;

    private readonly DopplerLikelihood likelihood;
    private readonly ParticleCloud cloud;
    private readonly Area area;
    private readonly bool isOutside;

    public WalkTrial(Site site, DopplerBins bins, ulong seed, bool isOutside = false)
    {
        (area, likelihood, cloud) = (site.Area, new(site, bins, [], Floor / bins.Count), new(Particles, Dimensions, seed));
        this.isOutside = isOutside;
        var reach = isOutside ? Furthest : 0;
        cloud.Random.FillUniform(cloud[X], (float)area.MinX - reach, (float)area.MaxX + reach);
        cloud.Random.FillUniform(cloud[Y], (float)area.MinY - reach, (float)area.MaxY + reach);
    }

    /// <summary>The factor on the velocity's noise. Lines must wander as fast in hertz in each trial, or the lowest carrier would win by its steadiness.</summary>
    public double Agility { get; init; } = 1;

    /// <summary>The log of the likelihood of all spectra so far, up to a constant that all trials share.</summary>
    public double Evidence { get; private set; }

    /// <summary>Takes the spectra of so many seconds later, and gives what they add to the evidence.</summary>
    [MethodImpl(Simd.Hot)]
    public double Add(Spectrum spectra, double seconds)
    {
        if (!likelihood.Observe(spectra))
            return 0;
        cloud.Coast(seconds);
        for (var dimension = 0; dimension < Dimensions; dimension++)
            cloud.Diffuse(dimension, (dimension is X or Y ? PositionNoise : Agility * VelocityNoise) * Math.Sqrt(seconds));
        Span<float> logs = cloud.LogLikelihoods,
            vx = cloud[Vx],
            vy = cloud[Vy];
        for (var i = 0; i < logs.Length; i++)
            logs[i] = -Hurry * (float)seconds * Math.Max(MathF.Sqrt(vx[i] * vx[i] + vy[i] * vy[i]) - Brisk, 0);
        likelihood.AddTo(cloud.States(), cloud.LogLikelihoods);
        if (isOutside)
            KeepOutside();
        else
            cloud.Confine(area);
        cloud.Weigh();
        var gain = cloud.LogMeanLikelihood;
        Evidence += gain;
        cloud.Temper(Particles / 5);
        cloud.Resample();
        return gain;
    }

    private void KeepOutside()
    {
        for (var i = 0; i < Particles; i++)
        {
            var (x, y) = (cloud[X][i], cloud[Y][i]);
            if (Math.Max(Math.Max(area.MinX - x, x - area.MaxX), Math.Max(area.MinY - y, y - area.MaxY)) is < Nearest or > Furthest)
                cloud.LogLikelihoods[i] -= Astray;
        }
    }
}
