using Wavegraph.Localization.Clustering;

namespace Wavegraph.Tests.Localization;

public class DbscanTests
{
    [Theory]
    [InlineData(0.35, 5)]
    [InlineData(0.1, 1)]
    [InlineData(0.2, 12)]
    [InlineData(1.5, 40)]
    public void Clusters_are_those_of_brute_force(double radius, int minPoints)
    {
        var (dbscan, random) = (new Dbscan(radius) { MinPoints = minPoints }, new Random(minPoints));
        for (var trial = 0; trial < 60; trial++)
        {
            Detection Near(Detection centre, double spread) =>
                new(centre.X + spread * (random.NextDouble() - 0.5), centre.Y + spread * (random.NextDouble() - 0.5));
            Detection[] centres = [.. Enumerable.Range(0, 6).Select(_ => Near(new(0, 0), 6))];
            Detection[] points =
            [
                .. Enumerable
                    .Range(0, trial == 0 ? 0 : random.Next(300))
                    .Select(i => Near(centres[i % 6], i % 5 == 0 ? 8 : 0.05 + 0.3 * (i % 6))),
            ];
            var labels = new int[points.Length];

            var clusters = dbscan.Label(points, labels);

            var expected = BruteForce(points, radius, minPoints);
            Assert.Equal(Canonical(expected), Canonical(labels));
            Assert.Equal(Enumerable.Range(0, clusters), labels.Where(label => label != Dbscan.Noise).Distinct().Order());
        }
    }

    [Fact]
    public void The_radius_is_included_and_points_that_are_nowhere_are_noise()
    {
        var labels = new int[6];

        new Dbscan(0.5) { MinPoints = 2 }.Label(
            [new(5e6, -5e6), new(5e6 + 0.5, -5e6), new(double.NaN, 0), new(1e300, 0), new(-1e300, 0), new(0, double.PositiveInfinity)],
            labels
        );

        Assert.Equal([0, 0, -1, -1, -1, -1], labels);
    }

    [Fact]
    public void Pooled_scans_give_centroids_at_their_middle_and_a_passing_point_none()
    {
        var node = new DensityClusters { Window = 3, MinPoints = 3 };
        Detections[] scans = [new([new(1, 1, 1, 1, 3)]), new([new(1.1, 1, 2, 2, 3), new(4, 4)]), new([new(1.2, 1.3, 3, 3, 6)]), new([])];

        var sent = new NodeTest(node).Feed(node.In, StreamHeader.Empty, scans).Run().Sent(node.Out);

        Assert.Equal([1.0, 2], sent.Select(scan => scan.Time));
        var centroid = Assert.Single(sent[0].Value.Items);
        Assert.Equal(new(1.1, 1.1, 2, 6, 4), centroid with { X = Math.Round(centroid.X, 9), Y = Math.Round(centroid.Y, 9) });
        Assert.Empty(sent[1].Value.Items);
    }

    [Fact]
    public void Points_that_never_cluster_are_explained()
    {
        var node = new DensityClusters();

        Assert.Contains(
            "in metres",
            Assert.Single(new NodeTest(node).Feed(node.In, StreamHeader.Empty, [new Detections([new(1200, 300)])]).Run().Warnings)
        );
    }

    // Each label becomes the index of its cluster's first point.
    private static int[] Canonical(int[] labels) =>
        [.. labels.Select(label => label == Dbscan.Noise ? label : Array.IndexOf(labels, label))];

    private static int[] BruteForce(Detection[] points, double radius, int minPoints)
    {
        var all = Enumerable.Range(0, points.Length).ToArray();
        double Distance(int a, int b) => double.Hypot(points[a].X - points[b].X, points[a].Y - points[b].Y);
        int[][] neighbours = [.. all.Select(a => all.Where(b => Distance(a, b) <= radius).ToArray())];
        int[][] cores = [.. neighbours.Select(near => near.Where(b => neighbours[b].Length >= minPoints).ToArray())];
        int[] labels = [.. all.Select(_ => Dbscan.Noise)];
        void Spread(int point, int label)
        {
            if (labels[point] != Dbscan.Noise)
                return;
            labels[point] = label;
            Array.ForEach(cores[point], other => Spread(other, label));
        }

        foreach (var core in all.Where(a => neighbours[a].Length >= minPoints))
            Spread(core, core);
        return [.. all.Select(a => cores[a].Length == 0 ? Dbscan.Noise : labels[cores[a].MinBy(b => Distance(a, b))])];
    }
}
