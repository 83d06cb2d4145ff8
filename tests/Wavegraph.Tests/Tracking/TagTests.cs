using System.Numerics;
using Wavegraph.Estimation;
using Wavegraph.Localization.Beamforming;
using Wavegraph.Tracking.Tag;

namespace Wavegraph.Tests.Tracking;

public class TagTests
{
    private readonly Random random = new(6);

    [Theory]
    [InlineData(1, false)]
    [InlineData(20, false)]
    [InlineData(1, true)]
    public void A_lone_path_is_found_between_the_grids_points_whatever_its_phase_and_lost_links(int subcarriers, bool isEcho)
    {
        var site = isEcho ? CircularArray.Of(32, subcarriers).LitBy(new Point3(-1, 0, 1)) : CircularArray.Of(32, subcarriers);
        var places = Enumerable
            .Range(0, 20)
            .Select(_ => (X: 1.2 * random.NextDouble(), Y: 0.9 * random.NextDouble(), Common: random.Noise()))
            .ToList();
        var node = new MatchedFilterLocator();

        var frames = places.Select(place =>
            site.Frame((link, i) => link % 5 == 0 ? Complex.NaN : place.Common * site.Path(link, i, place.X, place.Y))
        );
        var result = new NodeTest(node).Feed(node.In, site.Header(1), frames).Run();

        Assert.Equal(places.Count, result.Sent(node.Out).Count);
        foreach (var (place, found) in places.Zip(result.Sent(node.Out).Select(scan => Assert.Single(scan.Value.Items))))
        {
            Assert.Equal(0, double.Hypot(found.X - place.X, found.Y - place.Y), 1e-4);
            Assert.Equal(1, found.Weight, 1e-4);
        }

        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.01, 1)]
    [InlineData(0.07, 1)]
    [InlineData(0.07, 2)]
    [InlineData(0.5, 1)]
    public void The_match_is_that_of_its_definition_over_a_cloud_of_any_width(double width, int transmitters)
    {
        var site = CircularArray.Of().LitBy([.. Enumerable.Range(0, transmitters).Select(i => new Point3(-1, 2 * i, 1))]);
        var (frame, filter) = (site.Frame((link, _) => site.Path(link, 0, 0.51, 0.5) + random.Noise()), new MatchedFilter(site, 0.1));
        float[] Scattered() => [.. Enumerable.Range(0, 200).Select(_ => (float)(0.5 + width * (random.NextDouble() - 0.5)))];
        var (x, y, matches) = (Scattered(), Scattered(), new float[200]);

        filter.Observe(frame);
        filter.Match(x, y, matches);

        var links = Enumerable.Range(0, frame.Links).ToList();
        double Exact(int i) =>
            links.Select(link => frame[link, 0] / site.Path(link, 0, x[i], y[i])).Aggregate(Complex.Add).Magnitude
            / links.Sum(link => frame[link, 0].Magnitude);
        Assert.All(matches.Index(), match => Assert.Equal(Exact(match.Index), match.Item, 1e-4));
    }

    [Fact]
    public void Places_found_in_noise_come_with_a_warning_and_silence_gives_none()
    {
        var (site, node) = (CircularArray.Of(), new MatchedFilterLocator());

        var result = new NodeTest(node)
            .Feed(node.In, site.Header(1), Enumerable.Range(0, 20).Select(i => site.Frame((_, _) => i * random.Noise())))
            .Run();

        Assert.Empty(result.Sent(node.Tracks)[0].Value.Items);
        Assert.Contains(result.Warnings, warning => warning.Contains("no better than noise", StringComparison.Ordinal));
    }

    [Fact]
    public void The_tracker_follows_a_circle_to_millimetres_and_finds_the_tag_again_after_a_jump()
    {
        var site = CircularArray.Of(64);
        static (double X, double Y) Place(int frame) =>
            (0.6 + (frame < 100 ? 0.3 : -0.3) * Math.Cos(frame / 30.0), 0.45 + 0.3 * Math.Sin(frame / 30.0));

        var (sent, result) = Track(
            site,
            Enumerable
                .Range(0, 200)
                .Select(Place)
                .Select(at => site.Frame((link, _) => site.Path(link, 0, at.X, at.Y) + 0.1 * random.Noise()))
        );

        Assert.All(sent.Index(), scan =>
            Assert.Equal(0, double.Hypot(scan.Item.Items[0].X - Place(scan.Index).X, scan.Item.Items[0].Y - Place(scan.Index).Y), 0.0078)
        );
        Assert.Equal(1, sent.Skip(10).Average(tracks => double.Hypot(tracks.Items[0].Vx, tracks.Items[0].Vy)), 0.1);
        Assert.Equal(2, result.Counts["searches"]);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_tracker_reports_nothing_while_the_tag_is_off_and_says_so()
    {
        var site = CircularArray.Of(64);

        var (sent, result) = Track(
            site,
            Enumerable.Range(0, 30).Select(i => i is >= 10 and < 20 ? site.Frame((_, _) => random.Noise()) : site.From(0.5, 0.5))
        );

        Assert.Equal(Enumerable.Range(10, 10), sent.Index().Where(scan => scan.Item.Items.Count == 0).Select(scan => scan.Index));
        Assert.Contains("not found in 10 of 30 frames", Assert.Single(result.Warnings));
    }

    [Fact]
    public void The_tracker_refuses_a_site_whose_transmitter_stands_still() =>
        Assert.Contains(
            "fixed transmitter",
            Assert.Throws<InputException>(() => Track(CircularArray.Of().LitBy(new Point3(0, 0, 1)), [])).Message
        );

    private static (Tracks[] Sent, NodeTestResult Result) Track(Site site, IEnumerable<CsiFrame> frames)
    {
        var node = new TagParticleFilter();
        var result = new NodeTest(node).Feed(node.In, site.Header(100), frames).Run();
        return ([.. result.Sent(node.Out).Select(sent => sent.Value)], result);
    }
}
