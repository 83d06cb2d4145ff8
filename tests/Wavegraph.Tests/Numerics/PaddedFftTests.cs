using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Wavegraph.Numerics;

namespace Wavegraph.Tests.Numerics;

public class PaddedFftTests
{
    [Theory]
    [InlineData(2, 8)]
    [InlineData(76, 160)]
    [InlineData(76, 256)]
    [InlineData(76, 512)]
    [InlineData(1200, 4096)]
    public void It_is_the_inverse_transform_of_MathNet(int length, int bins)
    {
        var (transform, random, expected) = (new PaddedFft(length, bins), new Random(bins), new Complex[bins]);
        var (real, imaginary, powers) = (new float[bins], new float[bins], new float[bins]);
        for (var i = 0; i < length; i++)
            expected[i] = new(real[i] = random.NextSingle() - 0.5f, imaginary[i] = random.NextSingle() - 0.5f);
        Fourier.Inverse(expected, FourierOptions.NoScaling);

        transform.Run(real, imaginary);
        transform.CopyTo(real, imaginary);
        transform.AddPowers(powers);

        Assert.All(real, (value, bin) => Assert.Equal(expected[bin].Real, value, 1e-4));
        Assert.All(imaginary, (value, bin) => Assert.Equal(expected[bin].Imaginary, value, 1e-4));
        Assert.All(powers, (value, bin) => Assert.Equal(expected[bin].Magnitude, Math.Sqrt(value), 1e-4));
    }

    [Theory]
    [InlineData(3, 8)]
    [InlineData(33, 40)]
    [InlineData(151, 160)]
    [InlineData(161, 256)]
    public void The_fewest_bins_are_eight_or_forty_times_a_power_of_two(int least, int bins) =>
        Assert.Equal(bins, PaddedFft.BinsFrom(least));
}
