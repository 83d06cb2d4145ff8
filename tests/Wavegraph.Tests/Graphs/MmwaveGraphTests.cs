using System.Globalization;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Graphs;

public sealed class MmwaveGraphTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("mmwave", 2)]
    [InlineData("point-cloud", 3)]
    public void People_who_cross_in_the_example_keep_their_identities(string graph, int people)
    {
        Command.Wavegraph("run", graph, "--out", scratch.Folder, "--set", "results.skip=0.5").Succeeded();

        var metrics = JObject.Parse(File.ReadAllText(scratch["metrics.json"]));
        Assert.Equal((people, 0, 0), (Walks().Length, (int)metrics["switches"]!, (double)metrics["false"]!));
        Assert.InRange((double)metrics["p50"]!, 0, 0.135);
        Assert.InRange((double)metrics["p90"]!, 0, 0.21);
        Assert.InRange((double)metrics["coverage"]!, 0.97, 1);
    }

    [Theory]
    [InlineData("mmwave-gm-phd")]
    [InlineData("massive-mimo-kalman")]
    public void One_papers_front_end_feeds_the_others_tracker(string example)
    {
        Command.Wavegraph("run", Repository.PathOf($"graphs/examples/{example}.json"), "--out", scratch.Folder).Succeeded();

        var metrics = JObject.Parse(File.ReadAllText(scratch["metrics.json"]));
        Assert.InRange((double)metrics["p50"]!, 0, 0.2);
        Assert.InRange((double)metrics["coverage"]!, 0.8, 1);
    }

    [Fact]
    public void Frames_that_were_not_calibrated_are_refused_with_the_node_that_would_help()
    {
        var graph = scratch.Write(
            "raw.json",
            """{ "nodes": { "source": { "type": "io.source" }, "mti": { "type": "signal.mti", "inputs": { "in": "source.frames" } } } }"""
        );

        Command
            .Wavegraph("run", graph, "--input", Repository.PathOf("graphs/scenes/mmwave-crossing.json"), "--out", scratch["out"])
            .WasRefused("calibration.reference-path");
    }

    [Fact]
    public void A_scene_with_no_point_cloud_is_refused() =>
        Command
            .Wavegraph("run", "point-cloud", "--input", Repository.PathOf("graphs/scenes/wifi-walk.json"), "--out", scratch.Folder)
            .WasRefused("pointCloud");

    [Theory]
    [InlineData("one-person.csv", new[] { 3.2, 11.5 })]
    [InlineData("two-people.csv", new[] { 12.6, 2.3, 2.4, 11.4 })]
    public void Each_measured_walk_is_one_track_from_end_to_end(string file, double[] ends)
    {
        Command
            .Wavegraph("run", "point-cloud", "--input", Needs.Shared($"measured/point-clouds/{file}"), "--out", scratch.Folder)
            .Succeeded();

        Assert.Equal(ends, Walks().SelectMany(y => new[] { y[0], y[^1] }), (a, b) => Math.Abs(a - b) < 0.5);
    }

    // Each track's y.
    private double[][] Walks() =>
        [
            .. File.ReadLines(scratch["tracks.csv"])
                .Skip(1)
                .Select(line => line.Split(','))
                .GroupBy(row => row[1], row => double.Parse(row[3], CultureInfo.InvariantCulture))
                .Select(y => y.ToArray()),
        ];
}
