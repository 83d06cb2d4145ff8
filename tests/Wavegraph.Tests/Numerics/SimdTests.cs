using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Wavegraph.Numerics;

namespace Wavegraph.Tests.Numerics;

public class SimdTests
{
    [Fact]
    public void The_polynomials_match_the_library_s_functions()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var (turns, positive, negative) = (
                (float)(40 * random.NextDouble() - 20),
                (float)Math.Exp(150 * random.NextDouble() - 75),
                (float)(-59 * random.NextDouble())
            );
            var (cos, sin) = Simd.Phasor(Vector256.Create(turns));

            Assert.Equal(Math.Cos(Math.Tau * turns), cos[0], 1e-6);
            Assert.Equal(Math.Sin(Math.Tau * turns), sin[0], 1e-6);
            Assert.Equal(Math.Log(positive), Simd.Log(Vector256.Create(positive))[0], 1e-6 * Math.Max(1, Math.Abs(Math.Log(positive))));
            Assert.Equal(1, Simd.ExpOfNegative(Vector256.Create(negative))[0] / Math.Exp(negative), 1e-5);
        }

        Assert.Equal(
            Vector256<float>.Zero,
            Simd.ExpOfNegative(Vector256.Create(float.NaN, float.NegativeInfinity, -61, -1e30f, -88, -100, -200, -1000))
        );
    }

    [Fact]
    public void Loading_and_scaling_stop_at_the_end_of_any_length()
    {
        for (var length = 1; length < 20; length++)
        {
            float[] values = [.. Enumerable.Range(1, length).Select(i => (float)i)],
                scaled = new float[length + 1];
            Simd.Scale(values, 2, scaled);

            Assert.Equal([.. values.Select(value => 2 * value), 0], scaled);
            for (var i = 0; i < Simd.Padded(length); i++)
                Assert.Equal(i < length ? i + 1 : 0, Simd.Load(values, i / 8 * 8)[i % 8]);
        }
    }

    [Fact]
    public void Normal_deviates_follow_the_normal_distribution_and_are_independent()
    {
        var values = new float[200_003];
        new VectorRandom(7).AddNormal(values, 2);
        double[] draws = [.. values.Select(value => (double)value)];

        // Kolmogorov-Smirnov at the 0.1% level.
        var distance = draws.Order().Select((value, rank) => Math.Abs(Normal.CDF(0, 2, value) - (rank + 0.5) / draws.Length)).Max();
        Assert.InRange(distance, 0, 1.95 / Math.Sqrt(draws.Length));
        Assert.All([1, 8, 16], lag =>
            Assert.InRange(Correlation.Pearson(draws[lag..].Select(Math.Abs), draws[..^lag].Select(Math.Abs)), -0.01, 0.01)
        );
        Assert.All([1, 8, 16], lag => Assert.InRange(Correlation.Pearson(draws[lag..], draws[..^lag]), -0.01, 0.01));
        Assert.DoesNotContain(0, draws[^3..]);
    }
}
