using System.Globalization;
using System.Runtime.InteropServices;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Graphs;

/// <summary>The shipped graphs, as a user runs them.</summary>
public sealed class ArrayGraphTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_walker_is_tracked_past_a_dead_antenna_and_a_saved_calibration_gives_the_same_tracks()
    {
        var scene = People(scene => scene["hardware"]!["dead"] = JObject.Parse("""{ "receivers": [11] }"""));

        var fitted = Run("massive-mimo", scene, "--save", "array.calibration").Succeeded();

        Assert.Contains("11 (erratic)", fitted.Error);
        Assert.InRange(Metric("coverage"), 0.85, 1);
        Assert.InRange(Metric("p90"), 0, 0.3);
        var tracks = File.ReadAllText(scratch["out/tracks.csv"]);
        File.Copy(Assert.Single(Directory.GetFiles(scratch["out"], "*.npz")), scratch["kept.npz"]);
        scene.Remove("calibration");
        Run("massive-mimo", scene).WasRefused("no calibration recording", "calibration/");
        Run("massive-mimo", scene, "--set", $"array/saved.file={scratch["kept.npz"]}").Succeeded();
        Assert.Equal(tracks, File.ReadAllText(scratch["out/tracks.csv"]));
    }

    [Fact]
    public void The_improved_graph_follows_three_people_to_their_axes_with_the_live_delay()
    {
        Run("massive-mimo-plus", Shortened("massive-mimo-three"), "--set", "lag=0.9", "--set", "results.skip=0.5").Succeeded();

        Assert.InRange(Metric("gospa"), 0, 0.22);
        Assert.InRange(Metric("coverage"), 0.97, 1);
        Assert.Equal(0, Metric("switches"));
    }

    [Theory]
    [InlineData("massive-mimo")]
    [InlineData("massive-mimo-plus")]
    public void An_empty_room_gives_no_tracks_and_says_why(string graph)
    {
        var outcome = Run(graph, People(scene => scene["walkers"] = new JArray())).Succeeded();

        Assert.Contains("Nothing moves", outcome.Error);
        Assert.Single(File.ReadAllLines(scratch["out/tracks.csv"]));
    }

    [Fact]
    public void A_crowd_beyond_the_antennas_is_reported()
    {
        var scene = People(scene =>
            scene["walkers"] = new JArray(
                Enumerable
                    .Range(0, 9)
                    .Select(i =>
                        JObject.FromObject(
                            new { waypoints = new[] { new[] { 1.5 + 0.4 * i, 3 + i % 3 * 2 }, [5 - 0.4 * i, 7 - i % 4] }, loop = true }
                        )
                    )
            )
        );

        Assert.Contains(
            "more people than the antennas can resolve",
            Run("massive-mimo", scene, "--set", "array/antennas.count=24").Succeeded().Error
        );
    }

    [Fact]
    public void The_simulated_tag_is_tracked_to_millimetres()
    {
        Run("tag-tracking", Shortened("massive-mimo-tag")).Succeeded();

        Assert.InRange(Metric("p90"), 0, 0.0078);
    }

    [Theory]
    [InlineData("tag-location", "exp006", 0.045, 0.6)]
    [InlineData("tag-location", "exp007", 0.045, 0.6)]
    [InlineData("tag-location-plus", "exp006", 0.034, 0.95)]
    public void The_measured_ceiling_array_locates_its_rover(string graph, string run, double median, double within20Cm)
    {
        var folder = Needs.Shared($"measured/ceiling-array/{run}");

        Command.Wavegraph("run", graph, "--input", folder, "--out", scratch["out"]).Succeeded();

        var errors = Places(scratch["out/tracks.csv"])
            .Zip(Places(Path.Combine(folder, "truth.csv")), (found, truth) => found.DistanceTo(truth))
            .Order()
            .ToList();
        Assert.InRange(errors[errors.Count / 2], 0, median);
        Assert.InRange(errors[(int)(within20Cm * errors.Count)], 0, 0.2);
    }

    [Fact]
    public void Calibrating_on_one_Leuven_sample_puts_the_others_a_millimetre_from_their_places()
    {
        var folder = Needs.Shared("measured/leuven-samples");
        byte[] Values(string name, int bytes) => File.ReadAllBytes(Path.Combine(folder, name))[^bytes..];
        var millimetres = MemoryMarshal.Cast<byte, double>(Values("antenna_positions.npy", 64 * 3 * 8).AsSpan()).ToArray();
        var samples = Enumerable.Range(0, 3).Select(i => Values($"channel_measurement_00000{i}.npy", 64 * 100 * 16)).ToList();
        scratch.Write(
            "in/site.json",
            JObject
                .FromObject(
                    new
                    {
                        carrierHz = 2.61e9,
                        subcarriers = new { count = 100, spacingHz = 180e3 },
                        frameRateHz = 1,
                        area = new { x = new[] { -1.6, 1.6 }, y = new[] { 1, 4.2 } },
                        targetHeight = 0.4,
                        receivers = millimetres.Select(value => value / 1000).Chunk(3),
                    }
                )
                .ToString()
        );
        scratch.Write("in/csi.npy", Npy(samples[1..]));
        scratch.Write("in/calibration/csi.npy", Npy(samples[..1]));
        scratch.Write("in/calibration/truth.csv", "t,id,x,y\n0,1,-1.437,1.155\n");

        Command.Wavegraph("run", "tag-location", "--input", scratch["in"], "--out", scratch["out"]).Succeeded();

        // The last sample's own peak lies 1.0 mm from its nominal place, with or without the regression.
        var found = Places(scratch["out/tracks.csv"]);
        Assert.Equal(0, found[0].DistanceTo(new(-1.437, 1.160, 0)), 0.0011);
        Assert.Equal(0, found[1].DistanceTo(new(-1.437, 1.165, 0)), 0.0011);

        var uncalibrated = scratch.Write(
            "raw.json",
            """
            { "nodes": {
                "source": { "type": "io.source" },
                "locator": { "type": "localization.matched-filter", "inputs": { "in": "source.frames" } },
                "write": { "type": "io.write-tracks", "inputs": { "in": "locator.tracks" } } } }
            """
        );
        Command.Wavegraph("run", uncalibrated, "--input", scratch["in"], "--out", scratch["out"]).Succeeded();
        Assert.Equal(2.3, Places(scratch["out/tracks.csv"])[0].DistanceTo(found[0]), 0.05);
    }

    private static byte[] Npy(List<byte[]> frames)
    {
        var header = $"{{'descr': '<c16', 'fortran_order': False, 'shape': ({frames.Count}, 64, 100), }}".PadRight(117) + "\n";
        return [0x93, .. "NUMPY"u8, 1, 0, 118, 0, .. System.Text.Encoding.ASCII.GetBytes(header), .. frames.SelectMany(frame => frame)];
    }

    private static List<Point3> Places(string table) =>
        [
            .. File.ReadLines(table)
                .Skip(1)
                .Select(line => Array.ConvertAll(line.Split(',')[..4], cell => double.Parse(cell, CultureInfo.InvariantCulture)))
                .Select(row => new Point3(row[2], row[3], 0)),
        ];

    /// <summary>A shipped scene, cut to a few seconds and subcarriers.</summary>
    private static JObject Shortened(string name)
    {
        static JObject Read(string file) =>
            JObject.Parse(File.ReadAllText(Repository.PathOf($"graphs/scenes/{file}")), new() { CommentHandling = CommentHandling.Ignore });

        var scene = Read($"{name}.json");
        if (scene.Property("siteFile") is { } siteFile)
            siteFile.Replace(new JProperty("site", Read((string)siteFile.Value!)));
        (scene["seconds"], scene["site"]!["subcarriers"]) = (3, JObject.Parse("""{ "count": 16, "spacingHz": 1e6 }"""));
        return scene;
    }

    private static JObject People(Action<JObject> change)
    {
        var scene = Shortened("massive-mimo-three");
        scene["walkers"] = new JArray(scene["walkers"]![0]!);
        change(scene);
        return scene;
    }

    private Outcome Run(string graph, JObject scene, params string[] more) =>
        Command.Wavegraph(["run", graph, "--input", scratch.Write("scene.json", scene.ToString()), "--out", scratch["out"], .. more]);

    private double Metric(string name) => (double)JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]))[name]!;
}
