using System.Numerics;
using Wavegraph.Signal.StaticRemoval;

namespace Wavegraph.Tests.Signal;

public class MovingTargetIndicatorTests
{
    private const double Rate = 250;

    [Theory]
    [InlineData(50, 1)]
    [InlineData(50, 37)]
    [InlineData(50, 250)]
    [InlineData(1, 1)]
    [InlineData(1, 125)]
    public void Clutter_goes_and_a_moving_path_has_the_gain_of_the_geometric_series(int length, double doppler)
    {
        var frames = Enumerable.Range(0, 1000).Select(i => CsiFrame.Create(3, 7, (link, _) => 10 * link + Sites.Tone(doppler, i / Rate)));

        var (sent, _) = Filter(length, frames, subcarriers: 7);

        var gain = 1 - Enumerable.Range(1, length).Aggregate(Complex.Zero, (sum, k) => sum + Sites.Tone(doppler, -k / Rate)) / length;
        Assert.Equal((1000 - length, length / Rate), (sent.Count, sent[0].Time));
        Assert.All(sent, frame => Assert.Equal(0, (frame.Value[2, 6] - gain * Sites.Tone(doppler, frame.Time)).Magnitude, 1e-4));
    }

    [Fact]
    public void A_lost_link_stays_out_of_its_own_mean_alone()
    {
        var (sent, _) = Filter(
            2,
            [Sites.Frame(1, 2, 3), Sites.Frame(3, Complex.NaN, 5), Sites.Frame(10, 10, 10), Sites.Frame(Complex.NaN, 12, 12)]
        );

        Assert.Equal([8, 8, 6], sent[0].Value.Real.ToArray());
        Assert.Equal([float.NaN, 2, 4.5f], sent[1].Value.Real.ToArray());
    }

    [Fact]
    public void With_links_lost_at_random_it_is_the_plain_mean_for_as_long_as_it_runs()
    {
        const int Length = 4;
        var random = new Random(1);
        var frames = Enumerable
            .Range(0, 300)
            .Select(_ => new[] { random.Next(3), random.Next(3), random.Next(3) })
            .Select(draws =>
                CsiFrame.Create(3, 7, (link, _) => draws[link] == 0 ? Complex.NaN : new(random.NextDouble(), random.NextDouble()))
            )
            .ToList();

        var (sent, _) = Filter(Length, frames, subcarriers: 7);

        Assert.Equal(frames.Count - Length, sent.Count);
        for (var i = 0; i < sent.Count * 3; i++)
        {
            var (first, link) = Math.DivRem(i, 3);
            var heard = frames.GetRange(first, Length).FindAll(frame => !frame.IsLost(link));
            var expected =
                frames[first + Length][link, 6] - heard.Aggregate(Complex.Zero, (sum, frame) => sum + frame[link, 6]) / heard.Count;
            Assert.Equal(Complex.IsNaN(expected), sent[first].Value.IsLost(link));
            if (!Complex.IsNaN(expected))
                Assert.Equal(0, (expected - sent[first].Value[link, 6]).Magnitude, 1e-5);
        }
    }

    [Fact]
    public void An_input_that_only_fills_the_mean_is_explained() =>
        Assert.Contains("Record for longer", Assert.Single(Filter(2, [Sites.Frame(1, 2, 3), Sites.Frame(1, 2, 3)]).Warnings));

    private static (IReadOnlyList<Timed<CsiFrame>> Sent, IReadOnlyList<string> Warnings) Filter(
        int length,
        IEnumerable<CsiFrame> frames,
        int subcarriers = 1
    )
    {
        var node = new MovingTargetIndicator { Window = length };
        var result = new NodeTest(node)
            .Feed(node.In, (Sites.WithLinks(3) with { OffsetsHz = new double[subcarriers] }).Header(Rate), frames)
            .Run();
        return (result.Sent(node.Out), result.Warnings);
    }
}
