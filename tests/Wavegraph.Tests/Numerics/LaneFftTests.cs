using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Wavegraph.Numerics;

namespace Wavegraph.Tests.Numerics;

public class LaneFftTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(10)]
    [InlineData(20)]
    [InlineData(160)]
    [InlineData(8)]
    [InlineData(256)]
    [InlineData(512)]
    public void Each_lane_is_the_transform_of_MathNet(int length)
    {
        var (transform, random) = (new LaneFft(length), new Random(length));
        foreach (ref var value in transform.Values.Span)
            value = random.NextSingle() - 0.5f;
        Complex At(int place, int lane) => new(transform.Values.Span[16 * place + lane], transform.Values.Span[16 * place + 8 + lane]);
        var expected = Enumerable.Range(0, 8).Select(lane => Enumerable.Range(0, length).Select(n => At(n, lane)).ToArray()).ToList();
        expected.ForEach(samples => Fourier.Forward(samples, FourierOptions.NoScaling));

        transform.Run();

        Assert.All(expected, (bins, lane) =>
            Assert.All(bins, (value, bin) => Assert.Equal(0, (value - At(transform.PlaceOf(bin), lane)).Magnitude, 1e-4))
        );
    }
}
