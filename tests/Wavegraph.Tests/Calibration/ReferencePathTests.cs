using System.Numerics;
using Wavegraph.Calibration.ReferencePath;

namespace Wavegraph.Tests.Calibration;

public class ReferencePathTests
{
    private static readonly Site Link = MmwaveLink.Site;

    [Theory]
    [InlineData(76, false)]
    [InlineData(5, false)]
    [InlineData(76, true)]
    public void Any_timing_phase_and_gain_error_is_undone(int subcarriers, bool withGap)
    {
        var site = Link with { OffsetsHz = [.. Link.OffsetsHz.Take(subcarriers).Where(offset => !withGap || Math.Abs(offset) > 2e7)] };
        var (truth, random) = (MmwaveLink.Frame(site, (site.Transmitters[0], 1)), new Random(1));

        var sent = Calibrate(site, Enumerable.Range(0, 40).Select(_ => Spoil(site, truth, random)));

        Assert.All(sent, frame => Assert.InRange(Difference(truth, frame), 0, 2e-3));
    }

    [Fact]
    public void Frames_of_a_still_room_agree_to_70_decibels_although_an_echo_is_stronger_than_the_direct_path()
    {
        var (room, random) = (MmwaveLink.Frame(Link, (Link.Transmitters[0], 1), (new(2, 5, 1), 1.5), (new(6, 3, 1), 0.4)), new Random(2));

        var sent = Calibrate(Link, Enumerable.Range(0, 100).Select(_ => Spoil(Link, room, random)));

        Assert.All(sent, frame => Assert.InRange(Difference(sent[0], frame), 0, 3e-4));
        Assert.InRange(Difference(room, sent[0]), 0, 0.15);
    }

    [Fact]
    public void Each_radio_has_errors_of_its_own()
    {
        var (site, random) = (Link with { Radios = [new([0, 1, 2]), new([3, 4, 5, 6, 7])] }, new Random(3));
        var truth = MmwaveLink.Frame(site, (site.Transmitters[0], 1));
        var (first, second) = (Spoil(site, truth, random), Spoil(site, truth, random));

        Assert.InRange(
            Difference(truth, Calibrate(site, [CsiFrame.Create(8, 76, (link, i) => (link < 3 ? first : second)[link, i])])[0]),
            0,
            2e-3
        );
    }

    [Fact]
    public void A_lost_link_stays_lost_and_a_silent_frame_is_lost()
    {
        var truth = MmwaveLink.Frame(Link, (Link.Transmitters[0], 1));

        var sent = Calibrate(
            Link,
            [CsiFrame.Create(8, 76, (link, i) => link == 2 ? Complex.NaN : 3 * truth[link, i]), CsiFrame.Create(8, 76, (_, _) => 0)]
        );

        Assert.Equal([2], Enumerable.Range(0, 8).Where(sent[0].IsLost));
        Assert.Equal(0, (truth[5, 70] - sent[0][5, 70]).Magnitude, 2e-3);
        Assert.All(Enumerable.Range(0, 8), link => Assert.True(sent[1].IsLost(link)));
    }

    [Fact]
    public void Sites_with_no_direct_path_or_no_band_are_refused()
    {
        Assert.Contains("no transmitter", Assert.Throws<InputException>(() => Calibrate(Link with { Transmitters = [] }, [])).Message);
        Assert.Contains("one subcarrier", Assert.Throws<InputException>(() => Calibrate(Link with { OffsetsHz = [0] }, [])).Message);
        Assert.Contains(
            "evenly spaced",
            Assert.Throws<InputException>(() => Calibrate(Link with { OffsetsHz = [0, 1e4, 1e6] }, [])).Message
        );
    }

    private static CsiFrame Spoil(Site site, CsiFrame frame, Random random)
    {
        var (gain, delay) = (
            Complex.FromPolarCoordinates(0.1 + random.NextDouble(), 7 * random.NextDouble()),
            300e-9 * (random.NextDouble() - 0.5)
        );
        return CsiFrame.Create(frame.Links, frame.Subcarriers, (link, i) => frame[link, i] * gain * Sites.Tone(site.OffsetsHz[i], delay));
    }

    private static double Difference(CsiFrame a, CsiFrame b) =>
        Enumerable
            .Range(0, a.Links)
            .Average(link => Enumerable.Range(0, a.Subcarriers).Sum(i => (a[link, i] - b[link, i]).Magnitude) / a.Subcarriers);

    private static CsiFrame[] Calibrate(Site site, IEnumerable<CsiFrame> frames)
    {
        var node = new ReferencePathCalibration();
        return
        [
            .. new NodeTest(node).Feed(node.In, site.Header(MmwaveLink.Rate), frames).Run().Sent(node.Out).Select(frame => frame.Value),
        ];
    }
}
