using System.Numerics;
using Wavegraph.Localization.Walkers;

namespace Wavegraph.Tests.Localization;

public sealed class WalkerLocatorTests
{
    private const double Radius = 0.15;

    // Five linear arrays of eight antennas face the middle of the area.
    private static readonly Site Arrays = (
        CircularArray.Of(40) with
        {
            Area = new(-2, 2, -2, 2),
            TargetHeight = 1,
            Receivers =
            [
                .. from array in Enumerable.Range(0, 5)
                from antenna in Enumerable.Range(0, 8)
                let place = Complex.FromPolarCoordinates(1, 1.3 * array) * new Complex(3.5, 0.06 * (antenna - 3.5))
                select new Point3(place.Real, place.Imaginary, 1.3),
            ],
        }
    ).LitBy(new Point3(0.1, -0.2, 0.8));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_cylinders_are_found_at_their_axes_with_their_velocities(bool losesLinks)
    {
        Track[] walkers = [new(1, -1.03, 0.71, 0.62, 0.55), new(2, 1.22, -0.87, -0.2, 1.1)];
        var random = new Random(1);

        var found = Find(Arrays, (frame, link, _) =>
            losesLinks && (link < 9 || (frame, link) == (3, 20))
                ? Complex.NaN
                : Echo(walkers[0], frame, link) + 0.5 * Echo(walkers[1], frame, link) + 0.02 * random.Noise()
        );

        Assert.Equal(2, found.Count);
        foreach (var (truth, seen) in walkers.Zip(found.OrderBy(seen => seen.X)))
        {
            Assert.InRange(double.Hypot(seen.X - truth.X, seen.Y - truth.Y), 0, 0.02);
            Assert.InRange(double.Hypot(seen.Vx - truth.Vx, seen.Vy - truth.Vy), 0, 0.03);
        }
    }

    [Theory]
    [InlineData(0.25, 1)]
    [InlineData(0.9, 2)]
    public void An_echo_beside_a_walker_is_a_limb_if_it_is_weak(double amplitude, int people) =>
        Assert.Equal(
            people,
            Find(Arrays, (frame, link, _) =>
                Echo(new(1, 1, 1, 1, 0), frame, link) + amplitude * Echo(new(2, 1, 1.65, -0.5, 0), frame, link)
            ).Count
        );

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Silence_and_noise_hold_nobody(double level)
    {
        var random = new Random(2);

        Assert.Empty(Find(Arrays, (_, _, _) => level * random.Noise()));
    }

    [Fact]
    public void A_site_with_one_array_or_no_transmitter_is_refused()
    {
        string Refusal(Site site) => Assert.ThrowsAny<Exception>(() => Find(site, (_, _, _) => 1)).Message;

        Assert.Contains("one array", Refusal(Arrays with { Links = [.. Arrays.Links.Take(8)] }));
        Assert.Contains("fixed transmitter", Refusal(CircularArray.Of()));
    }

    /// <summary>The echo off a moving cylinder, with a phase of its own at each array.</summary>
    private static Complex Echo(Track walker, int frame, int link)
    {
        var axis = new Complex(walker.X, walker.Y) + (frame - 4.5) / 100 * new Complex(walker.Vx, walker.Vy);
        static Complex Unit(Complex step) => step / step.Magnitude;
        Complex Towards(Point3 end) => Unit(new Complex(end.X, end.Y) - axis);
        var glint = axis + Radius * Unit(Towards(Arrays.Transmitters[0]) + Towards(Arrays.Receivers[link]));
        return Arrays.Path(link, 0, glint.Real, glint.Imaginary) * Complex.FromPolarCoordinates(1, link / 8 * 2.1 * walker.Id);
    }

    private static IReadOnlyList<Track> Find(Site site, Func<int, int, int, Complex> value)
    {
        var node = new WalkerLocator { BodyRadius = Radius };
        var result = new NodeTest(node).Feed(node.In, site.WindowHeader(10), [site.Window(10, value)]).Run();
        var found = result.Sent(node.Sightings)[0].Value.Items;
        Assert.Equal(found.Select(seen => (seen.X, seen.Y)), result.Sent(node.Out)[0].Value.Items.Select(point => (point.X, point.Y)));
        return [.. found.Select(seen => new Track(0, seen.X, seen.Y, seen.Velocity!.Value.X, seen.Velocity.Value.Y))];
    }
}
