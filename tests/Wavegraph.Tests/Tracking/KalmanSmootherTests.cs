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
            Assert.Equal(0.01 * gain[i, i], track.Covariance!.Value.Xx, 1e-7);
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

    private static Track[] Smooth(double lag, Tracks[] scans)
    {
        var node = new KalmanSmoother { Lag = lag };
        var result = new NodeTest(node).Feed(node.In, StreamHeader.Empty with { Rate = Rate }, scans).Run();
        return [.. result.Sent(node.Out).Select(scan => scan.Value.Items.Single())];
    }
}
