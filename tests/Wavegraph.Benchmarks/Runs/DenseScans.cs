using System.Diagnostics;
using Wavegraph.Tracking.Kalman;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>tracking.kalman on scans of 4,650 random points, each of which it must pair with a track of the scan before.</summary>
public sealed class DenseScans : IWholeRun
{
    private const int Points = 4650,
        Scans = 10;

    public IEnumerable<Figure> Measure() =>
        from side in (int[])[10, 30, 100]
        select new Figure($"a scan over {side} by {side} m", Math.Min(Seconds(side), Seconds(side)), "s", Most: 0.1);

    private static double Seconds(int side)
    {
        var (node, random, clock) = (new KalmanTracker(), new Random(1), Stopwatch.StartNew());
        Detections Scan() =>
            new([.. Enumerable.Range(0, Points).Select(_ => new Detection(side * random.NextDouble(), side * random.NextDouble()))]);
        new NodeTest(node).Feed(node.In, StreamHeader.Empty with { Rate = 20 }, Enumerable.Range(0, Scans).Select(_ => Scan())).Run();
        return clock.Elapsed.TotalSeconds / Scans;
    }
}
