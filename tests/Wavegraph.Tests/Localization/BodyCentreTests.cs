using Wavegraph.Localization.Clustering;

namespace Wavegraph.Tests.Localization;

public class BodyCentreTests
{
    [Fact]
    public void The_point_of_a_cylinder_with_the_shortest_path_moves_to_its_axis()
    {
        var (site, axis) = (Sites.With(new Point3(5, 1, 1)), new Point3(1, 3, 1));
        var glint = Enumerable
            .Range(0, 100_000)
            .Select(step => axis + 0.2 * new Point3(Math.Cos(step * 1e-4), Math.Sin(step * 1e-4), 0))
            .MinBy(at => at.DistanceTo(site.Transmitters[0]) + at.DistanceTo(site.Receivers[0]));

        var centre = Move(site, new(glint.X, glint.Y, Weight: 3));

        Assert.Equal((1, 3, 3), (Math.Round(centre.X, 4), Math.Round(centre.Y, 4), centre.Weight));
    }

    [Fact]
    public void A_site_with_no_transmitter_is_refused() =>
        Assert.Contains("fixed transmitter", Assert.Throws<InputException>(() => Move(Hall.Site, new(1, 1))).Message);

    private static Detection Move(Site site, Detection point)
    {
        var node = new BodyCentre { BodyRadius = 0.2 };
        return new NodeTest(node).Feed(node.In, site.Header(10), [new Detections([point])]).Run().Sent(node.Out)[0].Value.Items.Single();
    }
}
