using Wavegraph.Tracking.Bernoulli;
using Wavegraph.Tracking.Fusion;
using Wavegraph.Tracking.Grid;
using Wavegraph.Tracking.Kalman;
using Wavegraph.Tracking.Phd;

namespace Wavegraph.Tests.Tracking;

public sealed class FusionTests
{
    private static readonly StreamHeader Room = StreamHeader.Empty.WithPart(Sites.WithLinks(1));

    public static TheoryData<int> TrackersOfSeveral => [0, 1, 2];

    [Fact]
    public void One_update_gives_the_product_of_two_Gaussians()
    {
        var node = new ParticleFilter { Count = 200_000, Survivors = 0 };
        static Timed<Evidence>[] Gaussian(double east, double variance) =>
            [new(0, Evidence.OfPlace((x, y) => -((x - east) * (x - east) + (y - 2) * (y - 2)) / (2 * variance)))];

        var sent = new NodeTest(node).Feed(node.In, Room, Gaussian(2, 0.1)).Feed(node.In, Room, Gaussian(3, 0.3)).Run().Sent(node.Out);

        var track = Assert.Single(Assert.Single(sent).Value.Items);
        Assert.Equal(2.25, track.X, 0.01);
        Assert.Equal(0.075, track.Covariance!.Value.Xx, 0.004);
    }

    [Fact]
    public void Sensors_at_their_own_rates_place_what_neither_can_alone()
    {
        var (filter, grid) = (new ParticleFilter(), new GridSmoother());
        static IEnumerable<Timed<Evidence>> Seen(double rate, Func<double, double, double, double> miss) =>
            Enumerable
                .Range(0, (int)(6 * rate))
                .Select(i => new Timed<Evidence>(i / rate, Evidence.OfPlace((x, y) => -Math.Pow(miss(i / rate, x, y), 2) / 0.005)));
        var (across, along) = (Seen(10, (t, x, _) => x - 1 - t / 2), Seen(3, (_, _, y) => y - 4));

        var filtered = new NodeTest(filter).Feed(filter.In, Room, across).Feed(filter.In, Room, along).Run().Sent(filter.Out);
        var smoothed = new NodeTest(grid).Feed(grid.Evidence, Room, across).Feed(grid.Evidence, Room, along).Run().Sent(grid.Out);

        Assert.All([filtered, smoothed], sent => Assert.Equal(72, sent.Count));
        Assert.All(filtered.Concat(smoothed).Where(scan => scan.Time > 2), scan =>
            Assert.InRange(double.Hypot(scan.Value.Items[0].X - 1 - scan.Time / 2, scan.Value.Items[0].Y - 4), 0, 0.1)
        );
    }

    [Fact]
    public void The_filter_finds_a_target_again_that_has_jumped_with_no_site()
    {
        var (points, filter) = (new PointEvidence(), new ParticleFilter());
        var scans = Enumerable.Range(0, 60).Select(i => new Detections([new(i < 20 ? 0 : 30, 1)]));
        var evidence = new NodeTest(points).Feed(points.In, new() { Rate = 10 }, scans).Run().Sent(points.Out);

        var result = new NodeTest(filter).Feed(filter.In, new() { Rate = 10 }, evidence).Run();

        Assert.Equal(30, result.Sent(filter.Out)[40].Value.Items[0].X, 0.1);
        Assert.Equal(1, result.Counts["restarts"]);
    }

    [Fact]
    public void Points_give_a_mixture_of_their_own_Gaussians()
    {
        var node = new PointEvidence { MeasurementNoise = 0.5, Floor = 0.01 };
        var scan = new Detections([new(0, 0, Weight: 3), new(2, 1) { Covariance = new(2, 1, 1) }]);

        var evidence = new NodeTest(node).Feed(node.In, StreamHeader.Empty, [scan]).Run().Sent(node.Out)[0].Value;

        // From (2, 1) to (1, 0.5) the squared Mahalanobis distance is 1 - 1 + 0.5.
        var expected = Math.Log(0.01 + 0.75 * Math.Exp(-1.25 / 0.5) + 0.25 * Math.Exp(-0.5 / 2));
        Assert.Equal(expected, evidence.Map(Axis.Even("y", "m", 0.5, 1, 1), Axis.Even("x", "m", 1, 1, 1))[0], 1e-4);
    }

    [Fact]
    public void A_map_is_read_between_its_cells()
    {
        var (node, header) = (new MapEvidence(), new StreamHeader { Axes = [Axis.Even("y", "m", 0, 1, 2), Axis.Even("x", "m", 0, 2, 2)] });

        var evidence = new NodeTest(node)
            .Feed(node.In, header, [new Spectrum(new float[] { 0, 2, 2, 4 }, [2, 2])])
            .Run()
            .Sent(node.Out)[0]
            .Value;

        Assert.Equal([0.5f, 1, 1.5f, 0], evidence.Map(Axis.Even("y", "m", 0.5, 1, 1), Axis.Even("x", "m", 0, 1, 4)));
        Assert.Equal((2, 1), (evidence.Peaks[0].X, evidence.Peaks[0].Y));
    }

    [Fact]
    public void Two_trackers_that_are_each_sure_of_one_axis_give_its_covariance_intersection()
    {
        var node = new TrackFusion();

        var sent = new NodeTest(node)
            .Feed(node.In, StreamHeader.Empty, [new(0, new Tracks([new(5, 0, 0) { Covariance = new(0.01, 0, 1) }, new(6, 9, 9)]))])
            .Feed(node.In, StreamHeader.Empty, [new(0, new Tracks([new(5, 0.3, 0.3) { Covariance = new(1, 0, 0.01) }]))])
            .Run()
            .Sent(node.Out);

        var (both, alone) = (sent[0].Value.Items[0], sent[0].Value.Items[1]);
        double[] found = [both.X, both.Y, both.Covariance!.Value.Xx, both.Covariance.Value.Yy, alone.X];
        Assert.Equal([0.3 / 101, 30.0 / 101, 2.0 / 101, 2.0 / 101, 9], found, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void Two_people_who_pass_each_other_keep_their_ids_from_one_view_into_the_next()
    {
        var node = new TrackFusion();
        static IEnumerable<Timed<Tracks>> View(double from, double to, double bias) =>
            Enumerable
                .Range(0, 100)
                .Select(i => new Timed<Tracks>(
                    i / 10.0,
                    new([
                        .. new Track[] { new(1, i / 10.0 + bias, 0), new(2, 10 - i / 10.0 + bias, 0.5) }.Where(track =>
                            track.X >= from && track.X <= to
                        ),
                    ])
                ));

        var sent = new NodeTest(node)
            .Feed(node.In, new() { Rate = 10 }, View(-1, 6, 0))
            .Feed(node.In, new() { Rate = 10 }, View(4, 11, 0.2))
            .Run()
            .Sent(node.Out);

        Assert.All(sent, scan => Assert.Equal([(1, 0), (2, 0.5)], scan.Value.Items.Select(track => (track.Id, Math.Round(track.Y, 6)))));
    }

    [Theory]
    [MemberData(nameof(TrackersOfSeveral))]
    public void A_tracker_believes_each_sensor_by_its_covariance_and_gives_one_track(int tracker)
    {
        static Detections Scan(int scan) =>
            new([
                new(scan / 20.0 + 0.3, 0) { Sensor = 0, Covariance = new(1, 0, 1e-4) },
                new(scan / 20.0, 0.3) { Sensor = 1, Covariance = new(1e-4, 0, 1) },
            ]);

        var track = Assert.Single(Run(tracker, new() { Rate = 20 }, Scan)[50].Items);

        Assert.InRange(double.Hypot(track.X - 2.5, track.Y), 0, 0.01);
    }

    [Theory]
    [MemberData(nameof(TrackersOfSeveral))]
    public void A_tracker_takes_a_detection_s_velocity(int tracker)
    {
        // The places are so rough that they say nothing of it.
        var tracks = Run(tracker, new() { Rate = 20 }, scan =>
            new([new(scan / 200.0, 0) { Velocity = (0.1, 0.2), Covariance = new(1e-4, 0, 1) }])
        );

        Assert.Equal(0.2, Assert.Single(tracks[40].Items).Vy, 0.01);
    }

    [Theory]
    [MemberData(nameof(TrackersOfSeveral))]
    public void Someone_whom_only_the_slower_sensor_sees_is_tracked(int tracker)
    {
        var merged = new StreamHeader { Rate = 20 }.WithPart(new MergedSensors(10));

        var tracks = Run(tracker, merged, scan => new(scan % 2 == 0 ? [new(scan / 20.0, 0)] : []));

        Assert.Equal(2.5, Assert.Single(tracks[50].Items).X, 0.05);
    }

    private static List<Tracks> Run(int tracker, StreamHeader header, Func<int, Detections> scan)
    {
        Transform<Detections, Tracks>[] trackers = [new KalmanTracker(), new GmPhdFilter(), new MultiBernoulliTracker()];
        var node = trackers[tracker];
        return
        [
            .. new NodeTest(node)
                .Feed(node.In, header, Enumerable.Range(0, 80).Select(scan))
                .Run()
                .Sent(node.Out)
                .Select(sent => sent.Value),
        ];
    }
}
