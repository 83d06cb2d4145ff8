using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Estimation;

namespace Wavegraph.Tests.Estimation;

public class RegularisationTests
{
    [Fact]
    public void Noise_has_the_covariance_that_was_asked_for_even_a_singular_one()
    {
        var cloud = new ParticleCloud(200_000, 4, seed: 1);
        var wanted = CreateMatrix.DenseOfRowArrays<double>([4, 2, -1, 0], [2, 1, -0.5, 0], [-1, -0.5, 2, 0], [0, 0, 0, 0]);

        cloud.Diffuse(wanted.ToArray());

        Assert.All((Matrix<double>.Build.DenseOfArray(cloud.Weighed().WholeCovariance()) - wanted).Enumerate(), error =>
            Assert.Equal(0, error, 0.04)
        );
    }

    [Fact]
    public void Noise_leaves_the_mean_where_it_was()
    {
        var cloud = new ParticleCloud(1600, 1, seed: 1);

        cloud.Scatter(0, mean: 3, deviation: 2);

        Assert.Equal(3, cloud.Weighed().Mean(0), 1e-5);
        Assert.Equal(4, cloud.Weighed().WholeCovariance()[0, 0], 0.6);
    }

    [Fact]
    public void Tempering_stops_at_the_first_power_that_leaves_enough()
    {
        // Weights that fall by exp(-p) from one particle to the next count as coth(p/2) particles: 16 at 1/8, and 32 at 1/16.
        var cloud = new ParticleCloud(1000, 1, seed: 1);
        for (var i = 0; i < cloud.Count; i++)
            cloud.LogLikelihoods[i] = -i;

        Assert.Equal(1.0 / 16, cloud.Temper(survivors: 20));
        Assert.Equal(1, cloud.Temper(survivors: 1));
    }

    [Fact]
    public void The_bandwidth_is_that_of_the_rule_of_thumb() =>
        Assert.Equal(1.0592 / 10, new ParticleCloud(100_000, 1, seed: 1).OptimalBandwidth(), 1e-4);
}
