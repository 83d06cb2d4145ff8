using Wavegraph.Estimation;
using Wavegraph.Tracking.Doppler;

namespace Wavegraph.Tests.Tracking;

public class DopplerFilterTests
{
    private static readonly Site Room = Sites.With(new(5, 0, 1), new(0, 5, 2), new(5, 5, 1), new(0, 0, 1));
    private static readonly DopplerBins Bins = new(-200, 400.0 / 256, 256);
    private static readonly StreamHeader Header = Room.Header(6.25) with
    {
        Axes = [Axis.Counting("link", 4), Axis.Even("Doppler", "Hz", Bins.First, Bins.Step, Bins.Count)],
    };

    [Fact]
    public void A_particle_scores_the_power_at_the_rate_of_change_of_its_paths()
    {
        var (cloud, power) = (new ParticleCloud(500, 4, seed: 1), new float[4 * 256]);
        cloud.Random.FillUniform(power, 0, 1);
        for (var dimension = 0; dimension < 4; dimension++)
            cloud.Scatter(dimension, 2, 4);
        var likelihood = new DopplerLikelihood(Room, Bins, [0, 1, 3], floor: 0.01);

        likelihood.Observe(new(power, [4, 256]));
        likelihood.AddTo(cloud.States(), cloud.LogLikelihoods);

        // Single precision may put a particle on the very edge of a bin into the next.
        var agreeing = Enumerable
            .Range(0, 500)
            .Count(i =>
                1e-4
                > Math.Abs(
                    cloud.LogLikelihoods[i]
                        - new[] { 0, 1, 3 }.Sum(link =>
                            Math.Log(
                                0.01
                                    + power[
                                        256 * link
                                            + Bins.Nearest(
                                                Doppler(
                                                    time => new(cloud[0][i] + time * cloud[2][i], cloud[1][i] + time * cloud[3][i], 1),
                                                    0,
                                                    link
                                                )
                                            )
                                    ]
                            )
                        )
                )
            );
        Assert.InRange(agreeing, 498, 500);
    }

    [Fact]
    public void Finds_a_walker_with_no_start_position_and_again_after_a_silence()
    {
        static Point3 Walker(double time) => new(2.5 + 1.3 * Math.Cos(0.8 * time), 2.5 + 1.3 * Math.Sin(0.8 * time), 1);
        var spectra = Enumerable
            .Range(0, 250)
            .Select(update => update / 6.25)
            .Select(time => new Spectrum(
                Enumerable
                    .Range(0, 4 * 256)
                    .Select(i =>
                        time is > 15 and < 20
                            ? float.NaN
                            : (float)Math.Exp(-Math.Pow((Bins.First + i % 256 * Bins.Step - Doppler(Walker, time, i / 256)) / 2, 2) / 2) / 3
                    )
                    .ToArray(),
                [4, 256]
            ));
        var node = new DopplerParticleFilter();

        var sent = new NodeTest(node).Feed(node.In, Header, spectra).Run().Sent(node.Out);

        Assert.DoesNotContain(sent, tracks => tracks.Time is > 15 and < 20);
        Assert.All([(8, 15), (30, 40)], span =>
            Assert.InRange(
                sent.Where(tracks => tracks.Time > span.Item1 && tracks.Time < span.Item2)
                    .Average(tracks => Walker(tracks.Time).DistanceTo(new(tracks.Value.Items[0].X, tracks.Value.Items[0].Y, 1))),
                0,
                0.2
            )
        );
    }

    [Theory]
    [InlineData(1, 1, 100)]
    [InlineData(2000, 250, 300)]
    public void A_sharp_spectrum_leaves_as_many_survivors_as_asked(int survivors, int least, int most)
    {
        float[] power = [.. Enumerable.Range(0, 4 * 256).Select(i => i % 256 == 140 ? 1f : 0)];
        var node = new DopplerParticleFilter { Survivors = survivors, MinMotion = 0 };

        var result = new NodeTest(node).Feed(node.In, Header, [new Spectrum(power, [4, 256])]).Run();

        Assert.InRange(Assert.Single(result.Sent(node.Particles)).Value.Items.Distinct().Count(), least, most);
    }

    [Fact]
    public void Other_spectra_and_links_that_do_not_exist_are_refused()
    {
        static string Refusal(DopplerParticleFilter node, StreamHeader header) =>
            Assert.Throws<InputException>(new NodeTest(node).Feed(node.In, header, Array.Empty<Spectrum>()).Run).Message;

        Assert.Contains("names link 4", Refusal(new() { Links = [4] }, Header));
        Assert.Contains(
            "one Doppler spectrum a link",
            Refusal(new(), Header with { Axes = [Axis.Counting("delay", 4), Axis.Counting("angle", 9)] })
        );
    }

    private static double Doppler(Func<double, Point3> place, double time, int link)
    {
        double Length(double at) => place(at).DistanceTo(Room.Transmitters[0]) + place(at).DistanceTo(Room.Receivers[link]);
        return -(Length(time + 1e-5) - Length(time - 1e-5)) / 2e-5 / Room.Wavelength;
    }
}
