using Wavegraph.Estimation;
using Wavegraph.Tracking.Phd;

namespace Wavegraph.Tests.Tracking;

public class GmPhdTests
{
    /// <summary>
    /// Worked by hand. A birth at the origin has weight 0.5 and variances 1 and 1. A second later its weight is 0.8·0.5 = 0.4, and
    /// along each axis P = [[1 + 1 + 1, 1 + 1], [2, 1 + 1]], so S = 3 + 1 = 4 and the gain is (3/4, 2/4). A detection at (2, 0) has the
    /// density e^(-1/2)/8π = 0.024133, and claims 0.9·0.4·0.024133 = 0.008688 against a clutter of 0.001: a weight of 0.89678 at
    /// x = 1.5, vx = 1, with a variance of 3/4. The missed copy has 0.1·0.4 = 0.04, at the origin with a variance of 3.
    /// Merged, they weigh 0.93678, of which the missed copy is 0.042700: x = 1.43595, vx = 0.95730, and the variances are
    /// 0.75 + 0.0427·2.25 = 0.84607 across and 0.84607 + 0.0427·0.9573·1.5² = 0.93805 along x.
    /// </summary>
    [Theory]
    [InlineData(1, 0.896, 1.5, 1, 0.75, 0.75)]
    [InlineData(2, 0.936, 1.43595, 0.95730, 0.93805, 0.84607)]
    public void It_gives_the_case_worked_by_hand(double mergeDistance, double justUnderWeight, double x, double vx, double xx, double yy)
    {
        GmPhdFilter Node(double trackWeight) =>
            new()
            {
                VelocityNoise = 1,
                MeasurementNoise = 1,
                StartSpeed = 1,
                BirthWeight = 0.5,
                Survival = 0.8,
                Detection = 0.9,
                Clutter = 0.001,
                MergeDistance = mergeDistance,
                TrackWeight = trackWeight,
            };
        Detections[] scans = [new([new(0, 0)]), new([new(2, 0)])];

        var sent = Run(Node(justUnderWeight), scans, rate: 1).Sent;

        Assert.Empty(sent[0].Items);
        var track = Assert.Single(sent[1].Items);
        var spread = track.Covariance!.Value;
        var shared = Math.Pow(SharedErrors.OfDetections, 2);
        double[] found = [track.X, track.Y, track.Vx, track.Vy, spread.Xx - shared, spread.Xy, spread.Yy - shared];
        Assert.All(found.Zip([x, 0, vx, 0, xx, 0, yy]), pair => Assert.Equal(pair.Second, pair.First, 2e-5));
        Assert.Empty(Run(Node(justUnderWeight + 0.001), scans, rate: 1).Sent[1].Items);
    }

    [Fact]
    public void Light_components_are_pruned_and_the_heaviest_are_kept()
    {
        var mixture = new PhdMixture();
        foreach (var (x, weight) in new[] { (0, 0.2), (10, 0.001), (20, 0.8), (30, 0.4) })
            mixture.Add(weight, PlanarGaussian.AtRest(x, 0, 1, 1));

        mixture.Update([], new(1, 1, 1), detection: 0.5, clutter: 1, least: 0.001);
        Assert.Equal([0.1, 0.4, 0.2], mixture.Components.Select(component => component.Weight));
        mixture.Reduce(distance: 1, most: 2);
        Assert.Equal([3, 4], mixture.Components.Select(component => component.Label));
    }

    [Fact]
    public void Walkers_keep_their_ids_through_clutter_and_a_miss_and_as_they_come_and_go()
    {
        var random = new Random(4);
        static Detection?[] Walkers(int scan) =>
            [scan == 30 ? null : new(0.1 * scan, 0), scan is >= 20 and < 45 ? new(6 - 0.1 * scan, 2) : null];
        var scans = Enumerable
            .Range(0, 60)
            .Select(scan => new Detections([
                .. Walkers(scan).OfType<Detection>(),
                new(6 * random.NextDouble(), 3 + 5 * random.NextDouble()),
                new(double.NaN, 0),
            ]));

        var (sent, warnings) = Run(new(), scans, rate: 10);

        Assert.All(sent.SelectMany(tracks => tracks.Items), track => Assert.Equal(track.Id == 1 ? 0 : 2, track.Y, 0.01));
        Assert.Equal(
            [
                [1],
                [1, 2],
                [2],
                [1, 2],
                [1],
            ],
            new[] { 15, 28, 30, 40, 50 }.Select(scan => sent[scan].Items.Select(track => track.Id).ToArray())
        );
        Assert.Equal(5.9, sent[^1].Items[0].X, 0.02);
        Assert.Equal(1, sent[^1].Items[0].Vx, 0.1);
        Assert.Empty(warnings);
    }

    [Fact]
    public void A_track_that_splits_gives_two_ids()
    {
        var scans = Enumerable
            .Range(0, 30)
            .Select(scan => new Detections(scan < 10 ? [new(0, 0)] : [new(0, 0), new(0.1 * (scan - 10), 0)]));

        Assert.Equal([1, 2], Run(new(), scans, rate: 10).Sent[^1].Items.Select(track => track.Id));
    }

    [Fact]
    public void Detections_that_follow_no_track_are_reported()
    {
        var random = new Random(5);
        var scans = Enumerable
            .Range(0, 50)
            .Select(_ => new Detections([
                .. Enumerable.Range(0, 5).Select(_ => new Detection(5 * random.NextDouble(), 5 * random.NextDouble())),
            ]));

        Assert.Contains("more people than the antennas can resolve", Assert.Single(Run(new(), scans, rate: 10).Warnings));
    }

    private static (Tracks[] Sent, IReadOnlyList<string> Warnings) Run(GmPhdFilter node, IEnumerable<Detections> scans, double rate)
    {
        var result = new NodeTest(node).Feed(node.In, StreamHeader.Empty with { Rate = rate }, scans).Run();
        return ([.. result.Sent(node.Out).Select(sent => sent.Value)], result.Warnings);
    }
}
