using System.Numerics;
using Wavegraph.Calibration.AntennaRatios;

namespace Wavegraph.Tests.Calibration;

public class AntennaQuotientTests
{
    private static readonly Site OneRadio = Sites.WithLinks(3) with
    {
        OffsetsHz = [.. Enumerable.Range(0, 30).Select(i => 1e5 * i)],
        Radios = [new([0, 1, 2])],
    };

    [Theory]
    [InlineData(1, 9, 4, 0, 2)]
    [InlineData(4, 9, 1, 2, 0)]
    [InlineData(0, 9, 4, 2, 1)]
    public void Divides_the_weaker_live_outer_antenna_by_the_stronger_whatever_the_oscillator_does(
        double a,
        double b,
        double c,
        int weak,
        int strong
    )
    {
        var random = new Random(1);
        Complex Channel(int frame, int antenna) => new[] { a, b, c }[antenna] * Sites.Tone(antenna + 1, frame / 100.0);
        var frames = Enumerable
            .Range(0, 150)
            .Select(frame =>
            {
                var (phase, slope, gain) = (random.NextDouble(), random.NextDouble(), 1 + random.NextDouble());
                return CsiFrame.Create(3, 30, (antenna, subcarrier) =>
                    subcarrier == 7 ? 0 : gain * Channel(frame, antenna) * Sites.Tone(1, phase + slope * subcarrier)
                );
            });
        var node = new AntennaQuotient();

        var result = new NodeTest(node).Feed(node.In, OneRadio.Header(100).WithFact(Facts.CoherentOverTime, false), frames).Run();

        Assert.Equal(150, result.Sent(node.Out).Count);
        Assert.All(result.Sent(node.Out).Index(), frame =>
            Assert.Equal(0, (frame.Item.Value[0, 0] - Channel(frame.Index, weak) / Channel(frame.Index, strong)).Magnitude, 1e-5)
        );
        Assert.True(result.Header(node.Out)!.Facts[Facts.CoherentOverTime]);
    }

    [Fact]
    public void A_radio_of_zeros_is_left_out_with_a_warning()
    {
        var node = new AntennaQuotient();
        var site = Sites.WithLinks(4) with { Radios = [new([0, 1]), new([2, 3])] };

        var result = new NodeTest(node).Feed(node.In, site.Header(10), Enumerable.Repeat(Sites.Frame(1, 2, 0, 0), 30)).Run();

        Assert.Equal(
            Enumerable.Repeat((0.5, true), 30),
            result.Sent(node.Out).Select(frame => (frame.Value[0, 0].Real, frame.Value.IsLost(1)))
        );
        Assert.Contains("Radio 1", Assert.Single(result.Warnings));
    }

    [Fact]
    public void What_cannot_be_divided_is_refused()
    {
        static string Refusal(Site site, Complex value)
        {
            var node = new AntennaQuotient();
            return Assert
                .Throws<InputException>(new NodeTest(node).Feed(node.In, site.Header(10), [CsiFrame.Create(3, 30, (_, _) => value)]).Run)
                .Message;
        }

        Assert.Contains("other than zero or NaN", Refusal(OneRadio, 0));
        Assert.Contains("other than zero or NaN", Refusal(OneRadio, Complex.NaN));
        Assert.Contains("which antennas share an oscillator", Refusal(OneRadio with { Radios = [] }, 1));
        Assert.Contains("Radio 1 has one antenna", Refusal(OneRadio with { Radios = [new([0, 1]), new([2])] }, 1));
    }
}
