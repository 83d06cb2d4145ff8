using System.Numerics;
using Wavegraph.Signal.Spectra;
using Wavegraph.Signal.Windows;

namespace Wavegraph.Tests.Signal;

public class DopplerSpectraTests
{
    private static readonly StreamHeader Header = Sites.WithLinks(2).Header(400);

    [Theory]
    [InlineData(256, null)]
    [InlineData(100, null)]
    [InlineData(120, 0.3)]
    public void Matches_the_transform_written_out_and_is_stamped_with_the_centre(int window, double? duration)
    {
        var random = new Random(1);
        Complex[] signal = [.. Enumerable.Range(0, 400).Select(i => Sites.Tone(-31, i / 400.0) + random.NextDouble())];
        var node = duration is null
            ? new DopplerSpectra { Window = window, Interval = 0.16 }
            : new() { Duration = duration, Interval = 0.16 };

        var result = new NodeTest(node).Feed(node.In, Header, signal.Select(value => Sites.Frame(value, Complex.NaN))).Run();

        var (second, frequencies) = (result.Sent(node.Out)[1], result.Header(node.Out)!.Axes[1].Values);
        double[] power =
        [
            .. frequencies.Select(frequency =>
                Math.Pow(
                    Enumerable
                        .Range(0, window)
                        .Select(i => signal[64 + i] * Math.Pow(Math.Sin(Math.PI * i / window), 2) * Sites.Tone(-frequency, i / 400.0))
                        .Aggregate(Complex.Add)
                        .Magnitude,
                    2
                )
            ),
        ];
        Assert.Equal((64 + window / 2) / 400.0, second.Time);
        Assert.Equal((-200, 256), (frequencies[0], frequencies.Count));
        Assert.All(power.Index(), bin => Assert.Equal(bin.Item / power.Sum(), second.Value.Row(0)[bin.Index], 1e-6));
        Assert.True(float.IsNaN(second.Value.Row(1)[0]));
    }

    [Fact]
    public void An_input_shorter_than_the_window_is_explained()
    {
        var node = new DopplerSpectra();

        Assert.Contains("ended before one window", new NodeTest(node).Feed(node.In, Header, [Sites.Frame(1, 1)]).Run().Warnings[0]);
    }

    [Fact]
    public void A_signal_known_to_be_incoherent_is_refused()
    {
        var node = new DopplerSpectra();
        var test = new NodeTest(node).Feed(node.In, Header.WithFact(Facts.CoherentOverTime, false), [Sites.Frame(1, 1)]);

        Assert.Contains("needs a signal that is coherent-over-time", Assert.Throws<InputException>(test.Run).Message);
    }

    [Fact]
    public void Windows_overlap_by_their_hop_and_are_stamped_with_their_centres()
    {
        var node = new FrameWindows { Length = 4, Hop = 3 };

        var sent = new NodeTest(node).Feed(node.In, Header, Enumerable.Range(0, 9).Select(i => Sites.Frame(i, 0))).Run().Sent(node.Out);

        Assert.Equal(
            [(1.5, "0123"), (4.5, "3456")],
            sent.Select(window => (Math.Round(400 * window.Time, 9), string.Concat(window.Value.Frames.Select(frame => frame[0, 0].Real))))
        );
    }
}
