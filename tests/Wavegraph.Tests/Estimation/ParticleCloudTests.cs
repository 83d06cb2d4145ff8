using Wavegraph.Estimation;

namespace Wavegraph.Tests.Estimation;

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
    [InlineData(1, -100)]
    [InlineData(1000, -100)]
    [InlineData(5001, 0.5)]
    public void A_cloud_keeps_whole_particles_from_a_log_likelihood_up_and_is_resampled_from_them(int count, float least)
    {
        ParticleCloud cloud = new(count, 2, seed: 1),
            few = new(count, 2, seed: 2);
        cloud.Scatter(0, mean: 0, deviation: 1);
        for (var i = 0; i < count; i++)
            (cloud[1][i], cloud.LogLikelihoods[i]) = (i, cloud[0][i]);
        int[] wanted = [.. Enumerable.Range(0, count).Where(i => cloud[0][i] >= least)];

        Assert.Equal(wanted.Length, cloud.CountFrom(least));
        few.Keep(cloud, least - 1);
        few.Keep(few, least);

        Assert.Equal(wanted, few[1][..few.Count].ToArray().Select(index => (int)index));
        Assert.Equal(wanted.Select(i => cloud[0][i]), few.LogLikelihoods[..few.Count].ToArray());
        few.Weigh(power: 0);
        cloud.Resample(few);
        var children = cloud[1][..count].ToArray().CountBy(index => (int)index).ToDictionary();
        Assert.Equal(wanted, children.Keys);
        Assert.All(children.Values, number => Assert.InRange(number - (double)count / wanted.Length, -1, 1));
    }

    [Fact]
    public void Where_every_particle_is_impossible_all_weigh_the_same()
    {
        var cloud = new ParticleCloud(10, 1, seed: 1);
        cloud.LogLikelihoods.Fill(float.NaN);

        Assert.Equal(10, cloud.Weigh(), 1e-4);
    }
}
