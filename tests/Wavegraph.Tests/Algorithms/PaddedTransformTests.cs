using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Tests.Algorithms;

public class PaddedTransformTests
{
    [Theory]
    [InlineData(2, 8)]
    [InlineData(76, 256)]
    [InlineData(76, 512)]
    [InlineData(1200, 4096)]
    public void It_is_the_inverse_transform_of_MathNet(int length, int bins)
    {
        var (transform, random, expected, found) = (
            new PaddedTransform(length, bins),
            new Random(bins),
            new Complex[bins],
            new float[bins]
        );
        for (var i = 0; i < length; i++)
            expected[i] = new(transform.Real[i] = random.NextSingle() - 0.5f, transform.Imaginary[i] = random.NextSingle() - 0.5f);
        Fourier.Inverse(expected, FourierOptions.NoScaling);

        var imaginary = new float[bins / 2];
        transform.FirstBins(found, imaginary);

        Assert.All(found, (value, bin) => Assert.Equal(expected[bin].Real, value, 1e-4));
        Assert.All(imaginary, (value, bin) => Assert.Equal(expected[bin].Imaginary, value, 1e-4));
        Assert.Equal(expected.Index().MaxBy(bin => bin.Item.Magnitude).Index, transform.StrongestBin());
    }
}
