using System.Numerics;
using Wavegraph.Signal.Resampling;

namespace Wavegraph.Tests.Signal;

public class ResampleTests
{
    [Fact]
    public void Each_link_is_interpolated_across_its_own_jitter_and_losses()
    {
        var random = new Random(1);
        static Complex Line(double time, int link) => new(3 * time + link, -time);
        var frames = Enumerable
            .Range(0, 201)
            .Select(i => (i + (i % 200 == 0 ? 0 : 0.9 * random.NextDouble())) / 100)
            .Select(
                (time, i) =>
                    new Timed<CsiFrame>(
                        time,
                        CsiFrame.Create(2, 1, (link, _) => i % 200 != 0 && random.Next(3) == 0 ? Complex.NaN : Line(time, link))
                    )
            );

        var sent = Run(new() { Rate = 250 }, frames);

        Assert.Equal(Enumerable.Range(0, 501).Select(i => i / 250.0), sent.Select(frame => frame.Time));
        Assert.All(sent, frame =>
            Assert.All([0, 1], link => Assert.Equal(0, (frame.Value[link, 0] - Line(frame.Time, link)).Magnitude, 1e-5))
        );
    }

    [Fact]
    public void Frames_on_the_grid_pass_as_they_are_and_bridge_the_losses_between_them()
    {
        Timed<CsiFrame>[] frames =
        [
            .. Enumerable
                .Range(0, 30)
                .Where(i => i != 20)
                .Select(i => new Timed<CsiFrame>(i / 100.0, Sites.Frame(i, i is 7 or 8 ? Complex.NaN : -i))),
        ];

        var sent = Run(new(), frames);

        Assert.Equal(30, sent.Count);
        Assert.Same(frames[5].Value, sent[5].Value);
        Assert.All(sent, (frame, i) => Assert.Equal(0, (frame.Value[0, 0] - i).Magnitude + (frame.Value[1, 0] + i).Magnitude, 1e-4));
    }

    [Fact]
    public void A_long_silence_is_lost_and_does_not_hold_up_the_other_link()
    {
        var frames = Enumerable
            .Range(0, 300)
            .Select(i => new Timed<CsiFrame>(i / 100.0, Sites.Frame(1, i is < 10 or (>= 100 and < 200) ? Complex.NaN : 1)));

        var sent = Run(new(), frames);

        Assert.DoesNotContain(sent, frame => frame.Value.IsLost(0));
        Assert.Equal(
            [.. Enumerable.Range(0, 10), .. Enumerable.Range(100, 100)],
            sent.Index().Where(frame => frame.Item.Value.IsLost(1)).Select(frame => frame.Index)
        );
    }

    [Fact]
    public void A_clock_that_leaps_by_years_costs_ten_seconds_of_frames() =>
        Assert.InRange(Run(new(), [new(0, Sites.Frame(1, 1)), new(1e8, Sites.Frame(1, 1))]).Count, 1000, 1002);

    private static IReadOnlyList<Timed<CsiFrame>> Run(Resample node, IEnumerable<Timed<CsiFrame>> frames) =>
        new NodeTest(node).Feed(node.In, Sites.WithLinks(2).Header(100), frames).Run().Sent(node.Out);
}
