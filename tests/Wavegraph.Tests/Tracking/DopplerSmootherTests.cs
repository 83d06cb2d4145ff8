using System.Numerics;
using Wavegraph.Tracking.DopplerSmoothing;

namespace Wavegraph.Tests.Tracking;

public class DopplerSmootherTests
{
    // Motion is told by comparing spectra that are half a second apart.
    private const double Noticed = 0.6;

    private const double Rate = 10;
    private static readonly Site Room = Sites.With(new(5, 0, 1), new(0, 5, 2), new(5, 4, 1), new(0, 0, 1)) with
    {
        Transmitters = [new(0, 0, 1), new(5, 5, 1)],
        Links = [new(0, 0), new(0, 1), new(1, 0), new(1, 1), new(1, 2), new(0, 3)],
    };
    private static readonly Axis Doppler = Axis.Even("Doppler", "Hz", -100, 200.0 / 128, 128);
    private static readonly StreamHeader Header = Room.Header(Rate) with { Axes = [Axis.Counting("link", 6), Doppler] };

    [Fact]
    public void A_rate_and_its_gradient_match_finite_differences_of_the_path()
    {
        var (model, state) = (new WalkModel(Room, agility: 1, bodyRadius: 0), new Vector4(1.5f, 3, 0.7f, -0.9f));
        static double Exact(Vector4 s, int link) => Closing(time => new(s.X + s.Z * time, s.Y + s.W * time, 1), 0, link);

        Assert.All(Enumerable.Range(0, 6), link =>
        {
            Assert.Equal(Exact(state, link), model.Closing(link, state, out var gradient), 0.003);
            Assert.All([Vector4.UnitX, Vector4.UnitY, Vector4.UnitZ, Vector4.UnitW], way =>
                Assert.Equal((Exact(state + way / 100, link) - Exact(state - way / 100, link)) * 50, Vector4.Dot(gradient, way), 0.003)
            );
        });
    }

    [Theory]
    [InlineData(20, 0)]
    [InlineData(1.8, 5)]
    [InlineData(0, 5)]
    public void Follows_one_walker_with_no_start_position(double lag, double from)
    {
        var sent = Run(new() { Lag = lag, BodyRadius = 0 }, 12, _ => [Circle]);

        Assert.Equal(120, sent.Count);
        Assert.All(sent.Where(at => at.Time >= Math.Max(from, Noticed)), at =>
            Assert.InRange(Miss(Assert.Single(at.Value.Items), Circle, at.Time), 0, 0.25)
        );
    }

    [Fact]
    public void A_track_depends_on_nothing_later_than_the_lag()
    {
        var (whole, cut) = (
            Run(new() { Lag = 1.5, Count = 200 }, 8, _ => [Circle]),
            Run(new() { Lag = 1.5, Count = 200 }, 5, _ => [Circle])
        );

        Assert.Equal(whole[..35].SelectMany(at => at.Value.Items), cut[..35].SelectMany(at => at.Value.Items));
        Assert.NotEqual(whole[49].Value.Items, cut[49].Value.Items);
    }

    [Fact]
    public void Notices_a_second_walker_come_and_go_and_keeps_the_ids()
    {
        var sent = Run(new() { BodyRadius = 0 }, 22, time => time is > 5 and < 16 ? [Circle, Ellipse] : [Circle]);

        Assert.All(sent.Where(at => at.Time is >= Noticed and < 4 or > 19), at => Assert.Equal(1, Assert.Single(at.Value.Items).Id));
        Assert.All(sent.Where(at => at.Time is > 8 and < 15), at =>
        {
            Assert.Equal([1, 2], at.Value.Items.Select(track => track.Id));
            Assert.InRange(Math.Max(Miss(at.Value.Items[0], Circle, at.Time), Miss(at.Value.Items[1], Ellipse, at.Time)), 0, 0.4);
        });
    }

    [Fact]
    public void Has_no_track_before_a_walk_and_holds_its_place_after_it()
    {
        var sent = Run(new() { BodyRadius = 0 }, 25, time => time is > 1 and < 1.3 or > 3 and < 11 ? [Circle] : []);

        Assert.All(sent.Where(at => at.Time < 3), at => Assert.Empty(at.Value.Items));
        Assert.All(sent.Where(at => at.Time > 11), at => Assert.InRange(Miss(Assert.Single(at.Value.Items), Circle, 11), 0, 0.25));
    }

    [Fact]
    public void Finds_the_walker_again_after_a_silence()
    {
        var sent = Run(new() { BodyRadius = 0 }, 20, time => time is > 7 and < 12 ? null : [Circle]);

        Assert.All(sent.Where(at => at.Time is > 7 and < 12), at => Assert.Empty(at.Value.Items));
        Assert.All(sent.Where(at => at.Time > 12 + Noticed), at => Assert.InRange(Miss(Assert.Single(at.Value.Items), Circle, at.Time), 0, 0.25));
    }

    [Fact]
    public void Spectra_that_are_too_far_apart_are_refused()
    {
        var node = new DopplerSmoother();

        var test = new NodeTest(node).Feed(node.In, Header with { Rate = 1 }, Array.Empty<Spectrum>());

        Assert.Contains("Shorten their 'interval'", Assert.Throws<InputException>(test.Run).Message);
    }

    private static Point3 Circle(double time) => new(2.5 + 1.3 * Math.Cos(0.8 * time), 2.5 + 1.3 * Math.Sin(0.8 * time), 1);

    private static Point3 Ellipse(double time) => new(2.4 + 1.8 * Math.Sin(0.5 * time), 2.6 + 1.5 * Math.Cos(0.5 * time), 1);

    private static double Miss(Track track, Func<double, Point3> walk, double time) => walk(time).DistanceTo(new(track.X, track.Y, 1));

    private static (double Out, double Back) Legs(Point3 place, int link) =>
        (
            place.DistanceTo(Room.Transmitters[Room.Links[link].Transmitter!.Value]),
            place.DistanceTo(Room.Receivers[Room.Links[link].Receiver])
        );

    private static double Closing(Func<double, Point3> walk, double time, int link)
    {
        var (before, after) = (Legs(walk(time - 1e-4), link), Legs(walk(time + 1e-4), link));
        return (before.Out + before.Back - after.Out - after.Back) / 2e-4;
    }

    /// <summary>Tracks point scatterers, whose lines are as strong as the radar equation says, over noise. Null is a silence.</summary>
    private static List<Timed<Tracks>> Run(DopplerSmoother node, int seconds, Func<double, Func<double, Point3>[]?> present)
    {
        var random = new Random(1);
        float Power(double time, int link, double hertz) =>
            (float?)(
                present(time)
                    ?.Sum(walk =>
                    {
                        var (legs, away) = (Legs(walk(time), link), (hertz - Closing(walk, time, link) / Room.Wavelength) / 2.5);
                        return Math.Exp(-away * away / 2) / Math.Pow(legs.Out * legs.Back, 2);
                    })
                + 1e-5 * random.NextDouble()
            ) ?? float.NaN;
        var spectra = Enumerable
            .Range(0, (int)(seconds * Rate))
            .Select(at => new Spectrum(
                Enumerable.Range(0, 6).SelectMany(link => Doppler.Values.Select(f => Power(at / Rate, link, f))).ToArray(),
                [6, 128]
            ));
        return [.. new NodeTest(node).Feed(node.In, Header, spectra).Run().Sent(node.Out)];
    }
}
