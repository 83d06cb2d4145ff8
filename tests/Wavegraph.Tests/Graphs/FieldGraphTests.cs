using System.Numerics;
using Newtonsoft.Json.Linq;
using Wavegraph.RoundTrip.Cancellation;
using Wavegraph.Shadowing.Tomography;

namespace Wavegraph.Tests.Graphs;

public sealed class FieldGraphTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("round-trip-device", 0.15, 0.9)]
    [InlineData("wideband-ranges", 0.06, 0.9)]
    [InlineData("shadowing", 0.5, 0.85)]
    public void Each_follows_its_example_and_refuses_a_WiFi_walk_in_one_sentence(string graph, double median, double coverage)
    {
        var score = Run(graph);

        Assert.InRange((double)score["p50"]!, 0, median);
        Assert.InRange((double)score["coverage"]!, coverage, 1);
        Assert.InRange((double)score["false"]!, 0, 0.02);
        var refusal = Command.Wavegraph("run", graph, "--input", "scenes/single-antennas.json", "--out", scratch["out"]);
        refusal.WasRefused();
        Assert.Single(refusal.Error.Trim().Split('\n'));
    }

    [Theory]
    [InlineData("wideband-ranges", "uwb_walk", "toRoute", 0.045, "uwb-walk")]
    [InlineData("shadowing", "signal_strength", "p50", 0.42, "signal-strength")]
    [InlineData(
        "round-trip-device",
        "robot_round_trips",
        "p50",
        0.05,
        "robot-round-trips/csi_rx_2021-06-27_202550.dat",
        "robot-round-trips/groundtruth_positions.json"
    )]
    public void The_authors_files_become_a_recording_that_is_tracked(
        string graph,
        string script,
        string figure,
        double most,
        params string[] sources
    )
    {
        var paths = sources.Select(source => Needs.Shared($"measured/as-published/{source}"));

        Command.Run(Needs.Python(), ["-B", Repository.PathOf($"datasets/{script}.py"), .. paths, scratch["walk"]]).Succeeded();

        Assert.InRange((double)Run(graph, "--input", scratch["walk"])[figure]!, 0, most);
    }

    [Fact]
    public void The_carrier_offset_is_found_from_the_clocks_though_the_responses_start_to_wait_longer()
    {
        const double Offset = 9000;
        var (node, random, site) = (new OffsetFromDrift(), new Random(1), Sites.WithLinks(1));
        CsiFrame Exchange(int index)
        {
            var wait = 1e-5 * random.NextDouble() + (index > 500 ? 5e-6 : 0);
            return Sites.Frame(Sites.Tone(Offset, wait)).WithReadings([17 + wait - Offset / site.CarrierHz * index / 100], null);
        }

        var sent = new NodeTest(node).Feed(node.In, site.Header(100), Enumerable.Range(0, 1200).Select(Exchange)).Run().Sent(node.Out);

        Assert.Equal(1200, sent.Count);
        Assert.All(sent, frame => Assert.Equal(Offset, frame.Value.CarrierOffsets[0], 250.0));
    }

    [Fact]
    public void A_missed_reading_is_no_change()
    {
        var link = new EmptyLink(3);
        Reading? Add(params double[] amplitudes) => link.Add(CsiFrame.Create(1, 3, (_, bin) => new Complex(amplitudes[bin], 0)), 0, 0.01);
        Add(1, 2, 4);

        Assert.Equal(0, Add(double.NaN, 0, 4)!.Value.Change, 1e-9);
        Assert.Equal(20 * Math.Log10(2), Add(0.5, 1, 0)!.Value.LossDb, 1e-9);
        Assert.Null(Add(0, 0, double.NaN));
    }

    [Theory]
    [InlineData(10, 12, 8)]
    [InlineData(30, 150, 2.2)]
    public void The_point_cloud_graph_fits_itself_to_the_radar_and_leaves_out_a_wall(int rate, int points, double seconds)
    {
        var random = new Random(2);
        double Spread() => 0.4 * (random.NextDouble() - 0.5);
        var rows =
            from time in Enumerable.Range(0, (int)(seconds * rate)).Select(scan => (double)scan / rate)
            from point in Enumerable.Range(0, 2 * points)
            select point < points ? $"{time},{time + Spread()},{3 + Spread()},0.8\n" : $"{time},{Spread()},{6 + Spread()},0\n";

        Command
            .Wavegraph(
                "run",
                "point-cloud",
                "--input",
                scratch.Write("points.csv", "t,x,y,doppler\n" + string.Concat(rows)),
                "--out",
                scratch["out"]
            )
            .Succeeded();

        var tracks = Inputs.Read<Tracks>("tracks", scratch["out/tracks.csv"]).Messages;
        Assert.InRange(tracks.Count, 0.9 * seconds * rate, seconds * rate);
        Assert.All(tracks, at => Assert.InRange(double.Hypot(Assert.Single(at.Value.Items).X - at.Time, at.Value.Items[0].Y - 3), 0, 0.25));
    }

    [Fact]
    public void A_wander_follows_its_seed_and_stays_in_the_area_and_stops()
    {
        List<Track> Wander(int seed) =>
            Inputs
                .Read<Tracks>(
                    "truth",
                    scratch.Write(
                        "scene.json",
                        $$"""{ "seconds": 60, "seed": {{seed}}, "walkers": [{ "shape": "wander", "size": 0.8 }] }"""
                    ),
                    Repository.PathOf("graphs/scenes/ring-site.json")
                )
                .Messages.ConvertAll(at => at.Value.Items[0]);

        var walk = Wander(1);

        Assert.Equal(walk, Wander(1));
        Assert.NotEqual(walk, Wander(2));
        Assert.All(walk, at => Assert.InRange(Math.Max(Math.Abs(at.X - 2), Math.Abs(at.Y - 2)), 0, 1.6));
        Assert.InRange(walk.Count(at => at.Vx == 0) / (double)walk.Count, 0.05, 0.55);
    }

    private JObject Run(string graph, params string[] arguments)
    {
        Command.Wavegraph(["run", graph, "--out", scratch["out"], .. arguments]).Succeeded();
        return JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]));
    }
}
