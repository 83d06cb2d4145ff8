using System.Numerics;
using Wavegraph.Calibration.AntennaRatios;

namespace Wavegraph.Tests.Calibration;

public class MixQuotientTests
{
    private static readonly Site OneRadio = Sites.WithLinks(3) with
    {
        OffsetsHz = [.. Enumerable.Range(0, 30).Select(i => 1e5 * i)],
        Radios = [new([0, 1, 2])],
    };

    [Fact]
    public void Keeps_an_echo_and_its_sign_whatever_the_oscillator_does()
    {
        var random = new Random(1);
        double[] still = [2, 3, 6];
        var frames = Enumerable
            .Range(0, 1000)
            .Select(frame =>
            {
                var (phase, slope, gain) = (random.NextDouble(), random.NextDouble(), 1 + 9 * random.NextDouble());
                Complex Room(int antenna) => still[antenna] + (antenna == 0 ? 0.07 * Sites.Tone(20, frame / 100.0) : 0);
                return CsiFrame.Create(3, 30, (antenna, k) => gain * Room(antenna) * Sites.Tone(1, phase + (slope + 0.1 * antenna) * k));
            });

        var sent = Run(OneRadio, frames).Frames[500..];

        // The still paths have a length of 7. An antenna keeps its share of that, and the part of the echo that is not along them.
        Complex At(int antenna, double hertz) =>
            sent.Select((frame, i) => frame[0, antenna] * Sites.Tone(-hertz, i / 100.0)).Aggregate(Complex.Add) / sent.Count;
        Assert.All([0, 1, 2], antenna =>
        {
            Assert.Equal(still[antenna] / 7, At(antenna, 0).Real, 1e-3);
            Assert.Equal(0.01 * ((antenna == 0 ? 1 : 0) - still[antenna] * 2 / 49), At(antenna, 20).Real, 1e-4);
            Assert.Equal(0, At(antenna, -20).Magnitude, 1e-4);
        });
    }

    [Fact]
    public void Passes_over_a_dead_antenna_and_recovers_a_subcarrier_that_began_as_zero()
    {
        double[] still = [3, double.NaN, 4];
        var frames = Enumerable
            .Range(0, 3)
            .Select(frame => CsiFrame.Create(3, 30, (antenna, k) => frame == 0 && k > 0 ? 0 : still[antenna]));

        var last = Run(OneRadio, frames).Frames[^1];

        Assert.Equal([0.6, 0, 0.8], last.Real.ToArray().Select(value => Math.Round(value, 2)));
    }

    [Fact]
    public void A_radio_with_one_live_antenna_is_left_out_and_a_site_with_no_other_is_refused()
    {
        var site = Sites.WithLinks(5) with { Radios = [new([0, 1]), new([2, 3, 4])] };

        var (frames, warnings) = Run(site, [Sites.Frame(1, 2, 0, 5, 0)]);

        Assert.Equal((false, true), (frames[0].IsLost(0), frames[0].IsLost(1)));
        Assert.Contains("Radio 1", Assert.Single(warnings));
        Assert.Contains("other than zero", Assert.Throws<InputException>(() => Run(site, [Sites.Frame(0, 0, 0, 5, 0)])).Message);
    }

    private static (List<CsiFrame> Frames, IEnumerable<string> Warnings) Run(Site site, IEnumerable<CsiFrame> frames)
    {
        var node = new MixQuotient();
        var result = new NodeTest(node).Feed(node.In, site.Header(100), frames).Run();
        return ([.. result.Sent(node.Out).Select(frame => frame.Value)], result.Warnings);
    }
}
