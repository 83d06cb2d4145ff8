using MathNet.Numerics.LinearAlgebra;
using Wavegraph.Tracking.Bernoulli;

namespace Wavegraph.Tests.Tracking;

public sealed class MultiBernoulliTests
{
    private const double Rate = 20;

    [Fact]
    public void With_Gaussian_errors_and_no_acceleration_a_track_is_the_least_squares_line()
    {
        var random = new Random(1);
        double Error() => 0.2 * (random.NextDouble() - 0.5);
        var seen = Enumerable.Range(0, 12).Select(scan => new Track(0, scan / Rate + Error(), 2, 1 + Error(), 0)).ToList();

        var tracks = Run(
            new()
            {
                Tails = 1e6,
                AccelerationNoise = 1e-4,
                MeasurementNoise = 0.05,
                VelocityMeasurementNoise = 0.2,
            },
            seen.Count,
            scan => [seen[scan]]
        );

        var design = seen.SelectMany((_, scan) => new[] { [1 / 0.05, scan / Rate / 0.05], new[] { 0, 1 / 0.2 } });
        var measured = seen.SelectMany(track => new[] { track.X / 0.05, track.Vx / 0.2 });
        var line = Matrix<double>.Build.DenseOfRowArrays(design).Solve(Vector<double>.Build.DenseOfEnumerable(measured));
        foreach (var (scan, items) in tracks.Index())
        {
            Assert.Equal(line[0] + line[1] * scan / Rate, Assert.Single(items).X, 1e-4);
            Assert.Equal(line[1], items[0].Vx, 1e-3);
        }
    }

    [Fact]
    public void Targets_that_cross_keep_their_ids_through_a_gap_and_clutter_and_last_from_first_sighting_to_last()
    {
        var random = new Random(2);
        static Track[] Truth(int scan) =>
            [new(1, scan / Rate, 0, 1, 0), .. scan is >= 10 and < 70 ? [new Track(2, 4 - scan / Rate, 0.02, -1, 0)] : Array.Empty<Track>()];
        double Any() => 4 * random.NextDouble() - 2;

        var tracks = Run(new(), 100, scan =>
            [new(0, 2 + Any(), Any(), Any(), Any()), new(0, double.NaN, 0), .. scan is >= 36 and < 44 ? [] : Truth(scan)]
        );

        foreach (var (scan, items) in tracks.Index())
        {
            Assert.Equal(Truth(scan).Select(track => track.Id), items.Select(track => track.Id));
            Assert.All(Truth(scan).Zip(items), pair => Assert.Equal(pair.First.X, pair.Second.X, 0.02));
        }
    }

    [Fact]
    public void A_scan_leaves_within_the_lag_whatever_follows()
    {
        IReadOnlyList<Track> At(int turn) => Run(new() { Lag = 0.5 }, 60, scan => [new(0, scan / Rate, scan < turn ? 0 : 0.1, 1, 0)])[20];

        Assert.Equal(At(60), At(31));
        Assert.NotEqual(At(60), At(26));
    }

    [Fact]
    public void Clutter_alone_gives_no_track_and_a_warning()
    {
        var (node, random) = (new MultiBernoulliTracker(), new Random(3));
        double Any() => 4 * random.NextDouble() - 2;
        var scans = Enumerable.Range(0, 200).Select(_ => Sightings([new(0, Any(), Any(), Any(), Any())]));

        var result = new NodeTest(node).Feed(node.In, StreamHeader.Empty with { Rate = Rate }, [.. scans]).Run();

        Assert.All(result.Sent(node.Out), sent => Assert.Empty(sent.Value.Items));
        Assert.Contains("most were false", Assert.Single(result.Warnings));
    }

    private static Detections Sightings(Track[] seen) =>
        new([.. seen.Select(it => new Detection(it.X, it.Y) { Velocity = (it.Vx, it.Vy) })]);

    private static List<IReadOnlyList<Track>> Run(MultiBernoulliTracker node, int scans, Func<int, Track[]> seen) =>
        [
            .. new NodeTest(node)
                .Feed(
                    node.In,
                    StreamHeader.Empty with
                    {
                        Rate = Rate,
                    },
                    [.. Enumerable.Range(0, scans).Select(scan => Sightings(seen(scan)))]
                )
                .Run()
                .Sent(node.Out)
                .Select(sent => sent.Value.Items),
        ];
}
