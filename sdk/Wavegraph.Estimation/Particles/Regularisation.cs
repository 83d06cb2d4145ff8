namespace Wavegraph.Estimation;

/// <summary>What keeps a cloud alive under a likelihood that is far sharper than the cloud.</summary>
public static class Regularisation
{
    private const double LeastPower = 1e-12;

    /// <summary>
    /// Weighs the cloud, halving the likelihood's power until this many particles count, or half of all. Gives the power.
    /// </summary>
    public static double Temper(this ParticleCloud cloud, double survivors)
    {
        var power = 1.0;
        while (cloud.Weigh(power) < Math.Min(survivors, cloud.Count / 2.0) - 1e-3 && power > LeastPower)
            power /= 2;
        return power;
    }

    /// <summary>The weighted covariance of the whole state.</summary>
    public static double[,] WholeCovariance(this WeighedParticles particles) =>
        particles.Covariance([.. Enumerable.Range(0, particles.Dimensions).Select(particles.Mean)]);

    /// <summary>The width of the Gaussian kernel, as a share of the cloud's, that best recovers a Gaussian from this many particles.</summary>
    public static double OptimalBandwidth(this ParticleCloud cloud) =>
        Math.Pow(4 / ((double)cloud.Count * (cloud.Dimensions + 2)), 1.0 / (cloud.Dimensions + 4));
}
