using System.Numerics;
using Wavegraph.Localization.Cancellation;

namespace Wavegraph.Tests.Localization;

public class SicarTests
{
    [Theory]
    [InlineData(10, 1)]
    [InlineData(4, 9)]
    [InlineData(7, 5)]
    public void It_equals_cancelling_each_tone_in_the_samples(int frames, int subcarriers)
    {
        var (site, random) = (CircularArray.Of(2, subcarriers), new Random(frames + subcarriers));
        var window = site.Window(frames, (_, _, _) => random.Noise());

        var sent = Run(site, window, new());

        for (var link = 0; link < 2; link++)
            Assert.Equal(0, (sent[link, 0] - Directly(window, link)).Magnitude, 1e-4);
    }

    [Fact]
    public void A_path_gives_its_value_at_the_centre_and_one_below_the_range_is_left_out()
    {
        var site = CircularArray.Of(3, 4);
        var window = site.Window(16, (frame, link, subcarrier) =>
            link == 2
                ? Complex.NaN
                : new Complex(3, 4) * Tone(frame, 16, 0.125) * Tone(subcarrier, 4, -0.25) + (link == 0 ? 0.2 : 0.1) * Tone(frame, 16, -0.25)
        );

        var sent = Run(site, window, new() { DynamicRange = 30 });

        Assert.Equal(0, (sent[0, 0] - new Complex(3.2, 4)).Magnitude, 1e-5);
        Assert.Equal(0, (sent[1, 0] - new Complex(3, 4)).Magnitude, 1e-5);
        Assert.True(sent.IsLost(2));
    }

    private static Complex Tone(int sample, int samples, double frequency) => Sites.Tone(frequency, sample - (samples - 1) / 2.0);

    private static Complex Directly(CsiWindow window, int link)
    {
        var (frames, subcarriers) = (window.Frames.Count, window.Frames[0].Subcarriers);
        var cells = Enumerable.Range(0, frames * subcarriers).Select(i => (Frame: i / subcarriers, Subcarrier: i % subcarriers)).ToList();
        var tones = (
            from delay in Enumerable.Range(-(subcarriers / 2), subcarriers)
            from doppler in Enumerable.Range(-64, 128)
            select cells.ConvertAll(cell =>
                Tone(cell.Frame, frames, doppler / 128.0) * Tone(cell.Subcarrier, subcarriers, (double)delay / subcarriers)
            )
        ).ToList();
        var left = cells.ConvertAll(cell => window.Frames[cell.Frame][link, cell.Subcarrier]);
        var taken = new List<Complex>();
        for (var round = 0; round < 8; round++)
        {
            var (tone, amplitude) = tones
                .Select(tone => (tone, left.Zip(tone, (x, e) => x * Complex.Conjugate(e)).Aggregate(Complex.Add) / cells.Count))
                .MaxBy(fit => fit.Item2.Magnitude);
            if (round > 0 && amplitude.Magnitude < taken[0].Magnitude * Math.Pow(10, -1.5))
                break;
            taken.Add(amplitude);
            left = [.. left.Zip(tone, (x, e) => x - amplitude * e)];
        }

        return taken.Aggregate(Complex.Add);
    }

    private static CsiFrame Run(Site site, CsiWindow window, Sicar node) =>
        Assert.Single(new NodeTest(node).Feed(node.In, site.WindowHeader(window.Frames.Count), [window]).Run().Sent(node.Out)).Value;
}
