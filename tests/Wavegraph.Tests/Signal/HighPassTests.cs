using System.Numerics;
using Wavegraph.Signal.Filters;

namespace Wavegraph.Tests.Signal;

public class HighPassTests
{
    private const double Rate = 400;

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    [InlineData(-2)]
    [InlineData(40)]
    public void Gain_is_that_of_a_Butterworth_filter(double frequency)
    {
        var sent = Filter(Enumerable.Range(0, 4000).Select(i => Sites.Tone(frequency, i / Rate)));

        var warped = Math.Tan(Math.PI * 2 / Rate) / Math.Tan(Math.PI * frequency / Rate);
        Assert.Equal(1 / Math.Sqrt(1 + Math.Pow(warped, 4)), sent[^1].Magnitude, 1e-4);
    }

    [Fact]
    public void A_constant_gives_nothing_from_the_first_frame_and_after_a_loss()
    {
        var sent = Filter([new(3, 4), new(3, 4), Complex.NaN, new(-7, 1), new(-7, 1)]);

        Assert.True(Complex.IsNaN(sent[2]));
        Assert.All([sent[0], sent[1], sent[3], sent[4]], value => Assert.Equal(0, value.Magnitude, 1e-6));
    }

    [Fact]
    public void A_cutoff_beyond_half_the_rate_is_refused() =>
        Assert.Contains("not below half the rate", Assert.Throws<InputException>(() => Filter([], cutoff: 200)).Message);

    private static Complex[] Filter(IEnumerable<Complex> values, double cutoff = 2)
    {
        var node = new HighPass { Cutoff = cutoff };
        var result = new NodeTest(node).Feed(node.In, Sites.WithLinks(1).Header(Rate), values.Select(value => Sites.Frame(value))).Run();
        return [.. result.Sent(node.Out).Select(frame => frame.Value[0, 0])];
    }
}
