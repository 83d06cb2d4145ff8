using Wavegraph.Tracking.Kalman;

namespace Wavegraph.Tests.Tracking;

public class TrackJoinerTests
{
    private const double Rate = 10;

    [Fact]
    public void Two_who_cross_unseen_keep_their_ids_and_their_gaps_are_filled()
    {
        static Track[] Pair(int first, int second, double t) => [new(first, t, t - 2, 1, 1), new(second, t, 2 - t, 1, -1)];

        var scans = Join(new(), i => i < 12 ? Pair(5, 6, i / Rate)
            : i < 28 ? []
            : Pair(9, 8, i / Rate));

        foreach (var (i, scan) in scans.Index())
        {
            Assert.Equal([1, 2], scan.Items.Select(track => track.Id));
            Assert.Equal(i / Rate - 2, scan.Items[0].Y, 1e-9);
            Assert.Equal(2 - i / Rate, scan.Items[1].Y, 1e-9);
        }
    }

    [Theory]
    [InlineData(25, 1, 1)] // Stopped where it was lost.
    [InlineData(25, -0.5, 2)] // Beyond the gate.
    [InlineData(35, 1, 2)] // Too late.
    public void Only_a_track_that_starts_near_and_soon_is_joined(int start, double x, int id) =>
        Assert.Equal(
            id,
            Join(new(), i => i <= 10 ? [new(1, i / Rate, 0, 1, 0)]
                : i < start ? []
                : [new(2, x, 0)])[^1]
                .Items.Single()
                .Id
        );

    [Fact]
    public void A_track_that_returns_after_its_id_was_taken_gets_another()
    {
        Track old = new(1, 0, 0),
            heir = new(2, 0.5, 0);

        var scans = Join(new() { Lag = 0 }, i => i < 10 ? [old]
            : i < 12 ? []
            : i < 15 ? [heir]
            : [old, heir]);

        Assert.Empty(scans[11].Items);
        Assert.Equal([2, 1], scans[^1].Items.Select(track => track.Id));
    }

    private static Tracks[] Join(TrackJoiner node, Func<int, Track[]> scan) =>
        [
            .. new NodeTest(node)
                .Feed(node.In, StreamHeader.Empty with { Rate = Rate }, Enumerable.Range(0, 40).Select(i => new Tracks(scan(i))))
                .Run()
                .Sent(node.Out)
                .Select(sent => sent.Value),
        ];
}
