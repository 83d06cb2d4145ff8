using Wavegraph.Flow.Converting;
using Wavegraph.Flow.Joining;
using Wavegraph.Flow.Placing;
using Wavegraph.Flow.Timing;

namespace Wavegraph.Tests.Flow;

public sealed class FlowNodeTests
{
    [Fact]
    public void Scans_within_an_interval_become_one_and_a_missed_scan_does_not_shift_the_pairs()
    {
        var node = new Merge();
        static (double, IMessage) Scan(double time) => (time, new Detections([new(time, 0)]));

        var sent = new NodeTest(node)
            .Feed(node.In, Streams.Of<Detections>(10), Streams.At(Scan(0), Scan(0.2), Scan(0.3)))
            .Feed(node.In, Streams.Of<Detections>(10), Streams.At(Scan(0.01), Scan(0.11), Scan(0.21)))
            .Run()
            .Sent(node.Out);

        Assert.Equal(
            ["0: 0@0 1@0.01", "0.11: 1@0.11", "0.2: 0@0.2 1@0.21", "0.3: 0@0.3"],
            sent.Select(scan =>
                $"{scan.Time}: {string.Join(' ', ((Detections)scan.Value).Items.Select(point => $"{point.Sensor}@{point.X}"))}"
            )
        );
    }

    [Fact]
    public void Merged_tracks_keep_apart_ids_and_a_slow_tracker_s_do_not_flicker()
    {
        var node = new Merge();
        static (double, IMessage) Scan(double time) => (time, new Tracks([new(1, time, 0, 1, 0)]));

        var sent = new NodeTest(node)
            .Feed(node.In, Streams.Of<Tracks>(4), Streams.At(Scan(0), Scan(0.25), Scan(0.5)))
            .Feed(node.In, Streams.Of<Tracks>(1), Streams.At(Scan(0)))
            .Run()
            .Sent(node.Out);

        Assert.Equal(3, sent.Count);
        Assert.All(sent, scan =>
            Assert.Equal([(1, scan.Time), (2, scan.Time)], ((Tracks)scan.Value).Items.Select(track => (track.Id, track.X)))
        );
    }

    [Fact]
    public void Merged_metrics_of_one_name_stay_apart_by_their_wire()
    {
        var node = new Merge();
        static (double, IMessage) Level(double value) => (0, new Metrics("dB", new Dictionary<string, double> { ["level"] = value }));

        var sent = new NodeTest(node)
            .Feed(node.In, Streams.Of<Metrics>(10), Streams.At(Level(3)))
            .Feed(node.In, Streams.Of<Metrics>(10), Streams.At(Level(5)))
            .Run()
            .Sent(node.Out);

        Assert.Equal([new("0: level", 3), new("1: level", 5)], ((Metrics)Assert.Single(sent).Value).Values.ToArray());
    }

    [Fact]
    public void Stacked_frames_have_the_links_of_both_sites_and_lose_those_that_are_missing()
    {
        var node = new StackedLinks();
        var (one, other) = (Sites.With(new Point3(5, 0, 1)), Sites.With(new(0, 5, 1), new(5, 5, 1)));

        var result = new NodeTest(node)
            .Feed(node.In, one.Header(10) with { PortType = "frames" }, Streams.At((0, Sites.Frame(1)), (0.1, Sites.Frame(4))))
            .Feed(node.In, other.Header(10) with { PortType = "frames" }, Streams.At((0.02, Sites.Frame(2, new(3, 3)))))
            .Run();

        var (site, frames) = (result.Header(node.Out)!.GetSite(), result.Sent(node.Out).Select(sent => (CsiFrame)sent.Value).ToList());
        Assert.Equal([new(5, 0, 1), new(0, 5, 1), new Point3(5, 5, 1)], site.Links.Select(link => site.Receivers[link.Receiver]));
        Assert.Equal([1, 2, 3, 0, 0, 3], [.. frames[0].Real, .. frames[0].Imaginary]);
        Assert.Equal((4, true, true), (frames[1].Real[0], frames[1].IsLost(1), frames[1].IsLost(2)));
    }

    [Fact]
    public void A_sensor_is_tilted_then_turned_then_moved()
    {
        var seen = new Detection(1, 2, 0) { Velocity = (0, 1), Covariance = new(1, 0, 4) };

        var point = new Place
        {
            X = 10,
            Y = 20,
            Height = 3,
            Heading = 90,
            Tilt = 60,
        }
            .Apply(new Detections([seen]))
            .Items[0];

        double[] found =
        [
            point.X,
            point.Y,
            point.Z,
            point.Velocity!.Value.X,
            point.Velocity.Value.Y,
            point.Covariance!.Value.Xx,
            point.Covariance.Value.Yy,
        ];
        Assert.Equal([9, 21, 3 - Math.Sqrt(3), -0.5, 0, 1, 1], found, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void Placed_evidence_peaks_where_a_placed_point_lies()
    {
        var placed = new Place { X = 5, Heading = 90 }.Apply(Evidence.OfPlace((x, y) => -double.Hypot(x - 1, y - 2)));

        Assert.Equal([-1, 0, -1], placed.Map(Axis.Even("y", "m", 1, 1, 1), Axis.Even("x", "m", 2, 1, 3)));
    }

    [Theory]
    [InlineData(Side.Inside, new[] { 0.5, 2.0 })]
    [InlineData(Side.Outside, new[] { 1.5, -1.0 })]
    public void A_region_may_have_a_notch(Side keep, double[] xs)
    {
        var scan = new Detections([new(0.5, 1.5), new(1.5, 1.5), new(2, 0.5), new(-1, 1)]);

        var kept = new Region { Corners = [0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2], Keep = keep }.Apply(scan);

        Assert.Equal(xs, kept.Items.Select(point => point.X));
    }

    [Fact]
    public void Time_is_shifted_cut_and_thinned()
    {
        static IEnumerable<double> Times(Transform<IMessage, IMessage> node) =>
            new NodeTest(node)
                .Feed(node.In, Streams.Of<Tracks>(10), Enumerable.Repeat<IMessage>(new Tracks([]), 10))
                .Run()
                .Sent(node.Out)
                .Select(sent => Math.Round(sent.Time, 9));

        Assert.Equal([-1, -0.9], Times(new Shift { Seconds = -1 }).Take(2));
        Assert.Equal([0.2, 0.3], Times(new Cut { From = 0.2, To = 0.4 }));
        Assert.Equal([0, 0.4, 0.8], Times(new Thin { Every = 4 }));
        Assert.Equal([0, 0.3, 0.6, 0.9], Times(new Thin { Interval = 0.3 }));
    }

    [Theory]
    [InlineData("y", "x", true)]
    [InlineData("delay", "angle", false)]
    public void Peaks_are_found_between_cells_and_only_a_map_s_are_places(string rows, string columns, bool isOnTheFloor)
    {
        var node = new Peaks();
        static double Bump(double x, double y) => Math.Max(0, 1 - 20 * (x * x + y * y));
        float[] power =
        [
            .. from y in Enumerable.Range(0, 30)
            from x in Enumerable.Range(0, 40)
            select (float)(Bump(x / 10.0 - 1.02, y / 10.0 - 2.03) + 0.8 * Bump(x / 10.0 - 3, y / 10.0 - 1)),
        ];
        var header = new StreamHeader { Axes = [Axis.Even(rows, "m", 0, 0.1, 30), Axis.Even(columns, "m", 0, 0.1, 40)] };

        var result = new NodeTest(node).Feed(node.In, header, [new Spectrum(power, [30, 40])]).Run();

        Assert.Equal(
            [(1.02, 2.03), (3, 1)],
            result.Sent(node.Out)[0].Value.Items.Select(peak => (Math.Round(peak.X, 4), Math.Round(peak.Y, 4)))
        );
        Assert.Equal(isOnTheFloor, result.Header(node.Out)!.Facts[Facts.OnTheFloor]);
    }

    [Fact]
    public void A_track_comes_back_from_being_a_detection()
    {
        var (there, back) = (new ToDetections(), new ToTracks());
        var track = new Track(1, 2, 3, 4, 5) { Z = 6, Covariance = new(7, 0, 8) };

        var points = new NodeTest(there).Feed(there.In, StreamHeader.Empty, [new Tracks([track])]).Run().Sent(there.Out);

        Assert.Equal([track], new NodeTest(back).Feed(back.In, StreamHeader.Empty, points).Run().Sent(back.Out)[0].Value.Items);
    }
}
