using Wavegraph.Algorithms.Particles;

namespace Wavegraph.Tests.Algorithms;

public class ParticleCloudTests
{
    [Fact]
    public void A_Gaussian_prior_and_likelihood_give_the_Kalman_update()
    {
        var cloud = new ParticleCloud(200_001, 1, seed: 1);
        cloud.Scatter(0, mean: 100, deviation: 2);
        for (var i = 0; i < cloud.Count; i++)
            cloud.LogLikelihoods[i] = -5000 - MathF.Pow(cloud[0][i] - 103, 2) / 2;

        cloud.Weigh();

        // The gain is 4/5.
        var mean = cloud.Weighed().Mean(0);
        Assert.Equal(102.4, mean, 0.02);
        Assert.Equal(0.8, cloud.Weighed().Covariance(mean)[0, 0], 0.02);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(13)]
    [InlineData(1000)]
    public void Systematic_resampling_gives_each_particle_its_share_to_within_one(int count)
    {
        var random = new Random(count);
        for (var trial = 0; trial < 30; trial++)
        {
            var cloud = new ParticleCloud(count, 2, (ulong)trial);
            double[] weights =
            [
                .. Enumerable.Range(0, count).Select(i => i > 0 && random.Next(3) == 0 ? 0 : Math.Pow(random.NextDouble() + 0.01, 4)),
            ];
            for (var i = 0; i < count; i++)
                (cloud[0][i], cloud[1][i], cloud.LogLikelihoods[i]) = (i, -i, (float)Math.Log(weights[i]));
            var total = weights.Sum();

            Assert.Equal(1, cloud.Weigh() / (total * total / weights.Sum(weight => weight * weight)), 1e-4);
            cloud.Resample();

            var children = cloud[0][..count].ToArray().CountBy(parent => (int)parent).ToDictionary();
            Assert.All(weights.Index(), weight =>
                Assert.InRange(
                    children.GetValueOrDefault(weight.Index),
                    count * weight.Item / total - 1.001,
                    weight.Item > 0 ? count * weight.Item / total + 1.001 : 0
                )
            );
            Assert.Equal(cloud[0][..count].ToArray(), cloud[1][..count].ToArray().Select(value => 0 - value));
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1000, 0)]
    [InlineData(5001, 300)]
    public void The_weighty_particles_have_the_moments_of_all(int count, float sharpness)
    {
        var cloud = new ParticleCloud(count, 3, seed: 1);
        for (var dimension = 0; dimension < cloud.Dimensions; dimension++)
            cloud.Scatter(dimension, mean: dimension, deviation: 1);
        for (var i = 0; i < count; i++)
            cloud.LogLikelihoods[i] = -sharpness * MathF.Pow(cloud[0][i] + cloud[1][i] - 1, 2);
        cloud.Weigh();

        var (all, weighty) = (cloud.Weighed(), cloud.Weighty());

        Assert.All([0, 1, 2], dimension => Assert.Equal(all.Mean(dimension), weighty.Mean(dimension), 1e-5));
        Assert.InRange((all.WholeCovariance() - weighty.WholeCovariance()).InfinityNorm(), 0, 1e-5);
    }

    [Fact]
    public void Where_every_particle_is_impossible_all_weigh_the_same()
    {
        var cloud = new ParticleCloud(10, 1, seed: 1);
        cloud.LogLikelihoods.Fill(float.NaN);

        Assert.Equal(10, cloud.Weigh(), 1e-4);
    }
}
