using Wavegraph.Localization.AngleDelay;

namespace Wavegraph.Tests.Localization;

public class BistaticTests
{
    private static readonly Site Link = MmwaveLink.Site;

    [Fact]
    public void Any_placement_heading_and_tilt_gives_back_the_place()
    {
        var random = new Random(1);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        Point3 Round(double angle, double distance, double height) =>
            Link.Area.Centre + new Point3(distance * Math.Cos(angle), distance * Math.Sin(angle), height);

        for (var trial = 0; trial < 2000; trial++)
        {
            var (side, tilt) = (Between(0, Math.Tau), Between(-0.5, 0.5));
            var heading = side + Between(-0.4, 0.4) + (trial % 2 - 0.5) * Math.PI;
            var (centre, axis) = (
                Round(side, 6, Between(0.5, 3)),
                new Point3(Math.Cos(heading) * Math.Cos(tilt), Math.Sin(heading) * Math.Cos(tilt), Math.Sin(tilt))
            );
            var transmitter = (trial % 4) switch
            {
                0 => centre,
                1 => centre + 2 * axis,
                _ => Round(side + Between(-1, 1), Between(5, 8), Between(0.5, 3)),
            };
            var target = new Point3(Between(1, 6.5), Between(2, 6.5), Link.TargetHeight);
            var ray = target - centre;

            var found = new BistaticLink(MmwaveLink.With(centre, axis, transmitter)).Locate(
                ray.Length() + target.DistanceTo(transmitter) - centre.DistanceTo(transmitter),
                Math.Asin(ray.Dot(axis) / ray.Length())
            );

            Assert.True(found?.DistanceTo(target) < 1e-5, $"Trial {trial} gave {found} for {target}.");
        }
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 2)]
    public void Echoes_that_fit_no_place_are_dropped_and_those_outside_the_area_if_asked(bool confine, int points)
    {
        var node = new BistaticLocator { Confine = confine };
        var site = MmwaveLink.With(new(3, 0, 1.2), new(1, 0, 0), new(6, 0, 1.2));

        // A triangle of 3, 4 and 5 m.
        var result = new NodeTest(node)
            .Feed(node.In, site.Header(25), [new Echoes([new(6, 0, 0.7), new(30, 0), new(-1, 0), new(double.NaN, 0)])])
            .Run();

        var sent = result.Sent(node.Out)[0].Value.Items;
        Assert.Equal((points, 3, 4, 0.7), (sent.Count, Math.Round(sent[0].X, 9), Math.Round(sent[0].Y, 9), sent[0].Weight));
    }

    [Fact]
    public void An_area_on_both_sides_of_the_array_is_warned_of()
    {
        var node = new BistaticLocator();
        var result = new NodeTest(node).Feed(node.In, (Link with { Area = new(0, 6, -2, 6) }).Header(25), Array.Empty<Echoes>()).Run();

        Assert.Contains("2.5 m behind", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Positions_rounded_to_millimetres_still_make_an_array()
    {
        var site = Link with { Receivers = [.. Link.Receivers.Select(antenna => antenna with { X = Math.Round(antenna.X, 3) })] };

        Assert.True(new BistaticLink(site).Antennas.IsPlain);
    }

    [Fact]
    public void Sites_that_are_no_such_link_are_refused()
    {
        static string Refusal(Site site) => Assert.Throws<InputException>(() => new BistaticLink(site)).Message;

        Assert.Contains("one fixed transmitter", Refusal(Link with { Links = [new(0, 0), new(1, 1)] }));
        Assert.Contains("two or more", Refusal(Link with { Links = [new(0, 0)] }));
        Assert.Contains(
            "straight line",
            Refusal(Link with { Receivers = [.. Link.Receivers.Select((antenna, i) => antenna with { Y = i == 3 ? 0.51 : 0.5 })] })
        );
        Assert.Contains("upright", Refusal(MmwaveLink.With(MmwaveLink.Centre, new(0, 0, 1), Link.Transmitters[0])));
    }

    [Fact]
    public void Echoes_are_stored_whole() =>
        Assert.Equal([new(1, 2, 3), new(4, 5, 6)], Echoes.FromArrays(new Echoes([new(1, 2, 3), new(4, 5, 6)]).ToArrays()).Items);
}
