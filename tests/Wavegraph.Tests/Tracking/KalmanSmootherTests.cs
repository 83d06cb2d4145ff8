using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Tracking.Kalman;

namespace Wavegraph.Tests.Tracking;

public class KalmanSmootherTests
{
    private const double Rate = 10;

    private static readonly Tracks[] Noisy =
    [
        .. Enumerable.Range(0, 40).Select(i => new Tracks([new(7, Math.Sin(i * i), i / Rate) { Z = 1 }])),
    ];

    [Fact]
    public void A_whole_run_equals_the_regression_with_the_motions_covariance()
    {
        // Integrated Brownian motion from a start that is all but unknown.
        static double Prior(double s, double t) =>
            1e5 + 100 * s * t + 0.5 * Math.Min(s, t) * Math.Min(s, t) * (3 * Math.Max(s, t) - Math.Min(s, t)) / 6;
        var prior = Matrix<double>.Build.Dense(40, 40, (i, j) => Prior(i / Rate, j / Rate));
        var gain = (prior + 0.01 * Matrix<double>.Build.DenseIdentity(40)).Solve(prior);
        var expected = gain * Vector<double>.Build.DenseOfEnumerable(Noisy.Select(scan => scan.Items[0].X));

        var smoothed = Smooth(100, Noisy);

        Assert.Equal(40, smoothed.Length);
        foreach (var (i, track) in smoothed.Index())
        {
            Assert.Equal(expected[i], track.X, 1e-5);
            Assert.Equal(
                0.01 * (gain[i, i] + Math.Pow(Wavegraph.Estimation.SharedErrors.OfDetections, 2)),
                track.Covariance!.Value.Xx,
                1e-7
            );
            Assert.Equal((7, 1, 1), (track.Id, track.Z, Math.Round(track.Vy, 2)));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Nothing_later_than_the_lag_changes_a_scan(double lag)
    {
        var settled = 30 - (int)(lag * Rate);

        Assert.Equal(Smooth(lag, Noisy)[..settled], Smooth(lag, Noisy[..30])[..settled]);
    }

    [Fact]
    public void Tracks_move_onto_their_own_points_and_coast_where_they_have_none()
    {
        // Two walk along y = 0 and y = 1, and their tracks lie 0.1 m off. Points come between the scans, and none for a second.
        var (node, header) = (new KalmanSmoother { Lag = 10 }, StreamHeader.Empty with { Rate = Rate });
        var tracks = Enumerable.Range(0, 40).Select(i => new Tracks([new(1, i / Rate, 0.1, 1, 0), new(2, i / Rate, 0.9, 1, 0)]));
        var points =
            from i in Enumerable.Range(0, 39)
            where i is < 15 or >= 25
            let time = (i + 0.5) / Rate
            select new Timed<Detections>(time, new([new(time, 0), new(time, 1), new(time, 2), new(double.NaN, 0)]));

        var sent = new NodeTest(node).Feed(node.In, header, tracks).Feed(node.Points, header, points).Run().Sent(node.Out);

        Assert.Equal(40, sent.Count);
        Assert.All(sent, scan =>
            Assert.All(scan.Value.Items, track => Assert.InRange(double.Hypot(track.X - scan.Time, track.Y - (track.Id - 1)), 0, 0.01))
        );
    }

    private static Track[] Smooth(double lag, Tracks[] scans)
    {
        var node = new KalmanSmoother { Lag = lag };
        var result = new NodeTest(node).Feed(node.In, StreamHeader.Empty with { Rate = Rate }, scans).Run();
        return [.. result.Sent(node.Out).Select(scan => scan.Value.Items.Single())];
    }
}
