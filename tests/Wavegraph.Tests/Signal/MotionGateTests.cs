using System.Numerics;
using Wavegraph.Signal.Selection;

namespace Wavegraph.Tests.Signal;

public class MotionGateTests
{
    private readonly Random random = new(2);

    [Theory]
    [InlineData(4)]
    [InlineData(10)]
    [InlineData(50)]
    public void Steadiness_is_1_for_an_echo_and_0_for_noise_at_any_length_and_level(int frames)
    {
        var site = CircularArray.Of(4000);

        var echo = site.Window(frames, (frame, link, _) =>
            link == 0 && frame == 1 ? Complex.NaN : 1e-6 * Sites.Tone(link % 40 - 20, frame / 100.0)
        );
        var noise = site.Window(frames, (_, _, _) => 1e6 * random.Noise());

        Assert.Equal(1, MotionGate.Steadiness(echo), 1e-5);
        Assert.Equal(0, MotionGate.Steadiness(noise), 0.02);
    }

    [Fact]
    public void Noise_is_blanked_and_an_echo_as_weak_as_the_noise_passes()
    {
        var site = CircularArray.Of(64);
        var echo = site.Window(10, (frame, _, _) => Sites.Tone(7, frame / 100.0) + random.Noise());

        var (sent, result) = Gate(site, site.Window(10, (_, _, _) => random.Noise()), echo);

        Assert.All(sent[0].Frames, frame => Assert.False(frame.Real.ContainsAnyExcept(0f)));
        Assert.Same(echo, sent[1]);
        Assert.Equal(1, result.Counts["stillWindows"]);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_run_with_no_lasting_motion_says_so()
    {
        var site = CircularArray.Of(64);
        var noise = site.Window(10, (_, _, _) => random.Noise());

        Assert.Contains("Nothing moves", Assert.Single(Gate(site, noise, site.Window(10, (_, _, _) => 1), noise).Result.Warnings));
    }

    private static (CsiWindow[] Sent, NodeTestResult Result) Gate(Site site, params CsiWindow[] windows)
    {
        var node = new MotionGate();
        var result = new NodeTest(node).Feed(node.In, site.WindowHeader(10), windows).Run();
        return ([.. result.Sent(node.Out).Select(sent => sent.Value)], result);
    }
}
