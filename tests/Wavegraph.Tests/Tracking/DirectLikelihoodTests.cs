using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Estimation;
using Wavegraph.Signal.Spectra;
using Wavegraph.Tracking.Direct;

namespace Wavegraph.Tests.Tracking;

public class DirectLikelihoodTests
{
    private const int Length = 20;

    private static readonly Point3 Start = new(5, 4, 1),
        Velocity = new(0.6, -0.3, 0);

    // A narrow cloud and a wide one take the map's products in different orders.
    [Theory]
    [InlineData(0.2, false)]
    [InlineData(1.5, false)]
    [InlineData(1.5, true)]
    public void The_map_gives_the_profile_likelihood_as_the_paper_writes_it(double spread, bool unevenBand)
    {
        var site = Hall.Site with { OffsetsHz = unevenBand ? [1e6, 2e6, 7e6, 19.3e6, 41e6, 80e6] : [-17e6, -8.5e6, 0, 8.5e6, 17e6] };
        CsiFrame[] frames =
        [
            .. Enumerable.Range(0, 50).Select(k => Hall.Frame(site, Start + k / Hall.Rate * Velocity, 0.5, link => (k + link) % 9 == 0)),
        ];
        var (likelihood, cloud) = (
            new DelayDopplerLikelihood(Hall.WindowHeader(site, Length, 3), 2.5, 1.3, particles: 21, looks: 1),
            new ParticleCloud(21, 6, seed: 1)
        );
        (double Mean, double Reach)[] state = [(5.2, spread), (3.9, spread), (0.6, 0.4), (-0.3, 0.4), (1, 0.2), (60, 30)];
        foreach (var (dimension, (mean, reach)) in state.Index())
            cloud.Random.FillUniform(cloud[dimension], (float)(mean - reach), (float)(mean + reach));

        // The windows overlap, repeat, and leap.
        foreach (var first in new[] { 0, 3, 3, 30 })
        {
            likelihood.Observe(new(frames[first..(first + Length)], 1 / Hall.Rate));
            likelihood.Weigh(cloud, survivors: 21);
            for (var i = 0; i < cloud.Count; i += 4)
            {
                var (place, velocity) = (new Point3(cloud[0][i], cloud[1][i], cloud[4][i]), new Point3(cloud[2][i], cloud[3][i], 0));
                Assert.Equal(
                    Literal(site, frames[first..(first + Length)], place, velocity, cloud[5][i]),
                    cloud.LogLikelihoods[i],
                    0.4 / cloud[5][i]
                );
            }
        }
    }

    [Fact]
    public void Ruling_particles_out_early_leaves_the_weights_that_scoring_all_gives()
    {
        const int Count = 4000;
        DelayDopplerLikelihood Likelihood() => new(Hall.WindowHeader(Hall.Site, Length, 1), 2.5, 1.3, Count, looks: 1000);
        var (practised, cloud) = (Likelihood(), new ParticleCloud(Count, 6, seed: 1));
        var ruledOut = 0;

        // The cloud leaps off the transmitter and back, which proves the guess from earlier windows wrong.
        foreach (var offset in Enumerable.Range(0, 90).Select(step => step % 30 == 29 ? 3 : 0))
        {
            (double Mean, double Deviation)[] state = [(5 + offset, 0.02), (4, 0.02), (0.6, 0.3), (-0.3, 0.3), (1, 0.02), (10, 0.1)];
            foreach (var (dimension, (mean, deviation)) in state.Index())
                cloud.Scatter(dimension, mean, deviation);
            CsiWindow window = new(
                [.. Enumerable.Range(0, Length).Select(k => Hall.Frame(Hall.Site, Start + k / Hall.Rate * Velocity, 0.02))],
                1 / Hall.Rate
            );

            // A first window has no guess, and scores every particle.
            var fresh = Likelihood();
            fresh.Observe(window);
            fresh.Weigh(cloud, survivors: 20);
            var (all, scores) = (cloud.Weighed(), cloud.LogLikelihoods.ToArray());
            var (speed, covariance) = (all.Mean(PlanarState.Vx), CreateMatrix.DenseOfArray(all.WholeCovariance()));
            practised.Observe(window);
            var few = practised.Weigh(cloud, survivors: 20).Weighed();

            ruledOut += Math.Abs(cloud.LogLikelihoods[0] - scores[0]) > 1 ? 1 : 0;
            Assert.Equal(speed, few.Mean(PlanarState.Vx), 1e-4);
            Assert.InRange(
                (CreateMatrix.DenseOfArray(few.WholeCovariance()) - covariance).InfinityNorm(),
                0,
                0.01 * covariance.InfinityNorm()
            );
        }

        Assert.InRange(ruledOut, 30, 90);
    }

    [Fact]
    public void A_particle_off_the_map_explains_nothing()
    {
        var (likelihood, cloud) = (
            new DelayDopplerLikelihood(Hall.WindowHeader(Hall.Site, Length, 1), 2.5, 1.3, particles: 8, looks: 1),
            new ParticleCloud(8, 6, seed: 1)
        );
        cloud[DirectState.Variance].Fill(1);
        cloud[PlanarState.Vx].Fill(1e6f);
        (cloud[PlanarState.X][1], cloud[PlanarState.X][2], cloud[PlanarState.Vx][3]) = (float.NaN, 1e9f, float.NegativeInfinity);

        likelihood.Observe(new([.. Enumerable.Repeat(Hall.Frame(Hall.Site, Start), Length)], 1 / Hall.Rate));
        likelihood.Weigh(cloud, survivors: 8);

        // That one is also outside the area.
        cloud.LogLikelihoods[2] -= MathF.Log(1e-6f);
        Assert.All(cloud.LogLikelihoods[..8].ToArray(), score => Assert.Equal(-100, score, 1e-3));
    }

    [Fact]
    public void The_spectrum_peaks_at_the_range_and_the_closing_speed_with_the_share_of_its_link()
    {
        CsiFrame[] frames = [.. Enumerable.Range(0, 50).Select(k => Hall.Frame(Hall.Site, Start + (k - 24.5) / Hall.Rate * Velocity))];
        var node = new DelayDopplerSpectra { Link = 1 };

        var result = new NodeTest(node).Feed(node.In, Hall.WindowHeader(Hall.Site, 50, 1), Hall.Windows(frames, 50, 1)).Run();

        var (spectrum, axes, ray) = (
            Assert.Single(result.Sent(node.Out)).Value,
            result.Header(node.Out)!.Axes,
            Hall.Site.Receivers[1] - Start
        );
        var (peak, power) = spectrum.Power.ToArray().Index().MaxBy(cell => cell.Item);
        Assert.Equal(ray.Length(), axes[1].Values[peak / spectrum.Shape[2]], 0.54);
        Assert.Equal(ray.Dot(Velocity) / ray.Length(), axes[2].Values[peak % spectrum.Shape[2]], 0.021);
        Assert.InRange(power * ray.Dot(ray) * Hall.Site.Receivers.Sum(anchor => Math.Pow(anchor.DistanceTo(Start), -2)), 0.92, 1);
    }

    /// <summary>Eq. 3, 4 and 11 with the projector as a matrix: the logarithm for one sample, without its constant ln π.</summary>
    private static double Literal(Site site, CsiFrame[] window, Point3 place, Point3 velocity, double variance)
    {
        var (energy, residual, size) = (0.0, 0.0, site.OffsetsHz.Count);
        foreach (var (link, anchor) in site.Receivers.Index())
        {
            var ray = anchor - place;
            var y = CreateVector.Dense(size * Length, i => window[i / size].IsLost(link) ? 0 : window[i / size][link, i % size]);
            var response = CreateVector.Dense(size * Length, i =>
                Sites.Tone(site.OffsetsHz[i % size], -ray.Length() / Site.LightSpeed)
                * Sites.Tone(site.CarrierHz / Site.LightSpeed * ray.Dot(velocity) / ray.Length(), i / size / Hall.Rate)
            );
            var projector =
                CreateMatrix.DenseIdentity<Complex>(y.Count) - response.OuterProduct(response.Conjugate()) / Math.Pow(response.L2Norm(), 2);
            (energy, residual) = (energy + Math.Pow(y.L2Norm(), 2), residual + Math.Pow((projector * y).L2Norm(), 2));
        }

        return -100 * residual / energy / variance - Math.Log(variance);
    }
}
