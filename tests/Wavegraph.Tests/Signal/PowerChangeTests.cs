using System.Numerics;
using Wavegraph.Signal.Amplitude;
using Wavegraph.Signal.Selection;

namespace Wavegraph.Tests.Signal;

public class PowerChangeTests
{
    private const double Rate = 200;
    private static readonly Site Band = Sites.WithLinks(1) with { OffsetsHz = [.. Enumerable.Range(-26, 53).Select(k => k * 312_500.0)] };

    [Theory]
    [InlineData(15)]
    [InlineData(-15)]
    public void An_echo_keeps_the_sign_of_its_Doppler_whatever_the_gain_and_phase_of_each_packet(double doppler)
    {
        var random = new Random(1);
        var frames = Enumerable.Range(0, 1000).Select(i => Frame(Sites.Tone(doppler, i / Rate) * 0.1, Scrambler(random)));

        var steered = Steer(Change(frames)).Select(frame => frame[0, 0]).ToList();

        double At(double frequency) => steered.Select((z, i) => z * Sites.Tone(-frequency, i / Rate)).Aggregate(Complex.Add).Magnitude;
        // The band's response to a path is a sinc of its length over 18.1 m, less the part that scaling each packet takes away.
        static double Sinc(double metres) => double.SinPi(metres / 18.1) / (Math.PI * metres / 18.1);
        static double Response(double echo) => Math.Abs(Sinc(12.9 - echo) - Sinc(12.9) * Sinc(echo));
        Assert.Equal(Response(6) / Response(-6), At(doppler) / At(-doppler), 0.05);
    }

    [Fact]
    public void A_still_room_gives_nothing_even_with_masked_subcarriers()
    {
        var random = new Random(2);
        var frames = Enumerable
            .Range(0, 50)
            .Select(_ => Frame(0.5, Scrambler(random)))
            .Select(frame => CsiFrame.Create(1, 53, (_, k) => k switch
                    {
                        0 => Complex.NaN,
                        26 => 0,
                        _ => frame[0, k],
                    }));

        Assert.All(Change(frames).SelectMany(frame => frame.Real.ToArray()), value => Assert.Equal(0, value, 1e-5));
    }

    [Fact]
    public void A_radio_that_was_silent_starts_a_new_mean()
    {
        var lost = CsiFrame.Create(1, 53, (_, _) => Complex.NaN);

        var sent = Change([.. Enumerable.Repeat(Frame(0.5, 1), 200), .. Enumerable.Repeat(lost, 3000), Frame(-0.5, 1)]);

        Assert.True(sent[^2].IsLost(0));
        Assert.All(sent[^1].Real.ToArray(), value => Assert.Equal(0, value, 1e-3));
    }

    [Fact]
    public void Steering_adds_a_path_of_that_length_in_phase()
    {
        var path = CsiFrame.Create(1, 53, (_, k) => Sites.Tone(-Band.OffsetsHz[k], 30 / Site.LightSpeed));

        Assert.Equal(1, Steer([path], 30)[0][0, 0].Real, 1e-5);
    }

    [Fact]
    public void Several_paths_are_spaced_evenly_about_the_favoured_one()
    {
        var node = new SteerDelay { Path = 20, Count = 2 };
        var path = CsiFrame.Create(1, 53, (_, k) => Sites.Tone(-Band.OffsetsHz[k], 30 / Site.LightSpeed));

        var result = new NodeTest(node).Feed(node.In, Band.Header(Rate), [path]).Run();

        // The first column is 20 m off, where the band's response is a sinc of that over 18.1 m.
        Assert.Equal([10, 30], result.Header(node.Out)!.Axes[1].Values);
        Assert.Equal(double.SinPi(20 / 18.1) / (Math.PI * 20 / 18.1), result.Sent(node.Out)[0].Value[0, 0].Real, 1e-3);
        Assert.Equal(1, result.Sent(node.Out)[0].Value[0, 1].Real, 1e-5);
    }

    [Fact]
    public void One_subcarrier_is_refused()
    {
        var (change, steer, header) = (new PowerChange(), new SteerDelay(), Sites.WithLinks(1).Header(Rate));
        CsiFrame[] one = [Sites.Frame(1)];

        Assert.Contains("whole band", Assert.Throws<InputException>(() => new NodeTest(change).Feed(change.In, header, one).Run()).Message);
        Assert.Contains("a band", Assert.Throws<InputException>(() => new NodeTest(steer).Feed(steer.In, header, one).Run()).Message);
    }

    private static Complex Scrambler(Random random) => Complex.FromPolarCoordinates(1 + 9 * random.NextDouble(), 7 * random.NextDouble());

    /// <summary>A direct path, and an echo whose path is 6 m longer.</summary>
    private static CsiFrame Frame(Complex echo, Complex gain) =>
        CsiFrame.Create(1, 53, (_, k) => gain * (1 + echo * Sites.Tone(-Band.OffsetsHz[k], 6 / Site.LightSpeed)));

    private static List<CsiFrame> Change(IEnumerable<CsiFrame> frames)
    {
        var node = new PowerChange();
        return [.. new NodeTest(node).Feed(node.In, Band.Header(Rate), frames).Run().Sent(node.Out).Select(frame => frame.Value)];
    }

    private static List<CsiFrame> Steer(IEnumerable<CsiFrame> frames, double? path = null)
    {
        var node = new SteerDelay { Path = path };
        return [.. new NodeTest(node).Feed(node.In, Band.Header(Rate), frames).Run().Sent(node.Out).Select(frame => frame.Value)];
    }
}
