using System.Numerics;
using System.Text.RegularExpressions;
using Wavegraph.Formats;

namespace Wavegraph.Tests.StoredFormats;

/// <summary>Files that an earlier Wavegraph stored still open, to the same values. README.md says how each was made.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private const string Truth = """
        t,id,x,y,vx,vy
        0.00000,1,1.00000,2.00000,0.00000,0.00000
        0.10000,1,1.25000,2.00000,0.00000,0.00000
        0.10000,2,3.00000,0.50000,0.00000,0.00000
        0.35000,2,3.00000,0.75000,0.00000,0.00000

        """;

    private static readonly string Folder = Repository.PathOf("tests/Wavegraph.Tests/StoredFormats/version-1");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("recording")]
    [InlineData("frames.npz")]
    [InlineData("live.blocks")]
    public void Frames_open_with_their_times_readings_and_site(string name)
    {
        var frames = Inputs.Frames(Stored(name));

        var site = frames.Header.GetSite();
        Assert.Equal((2.4e9, new Area(0, 4, 0, 3), new Point3(4, 0, 2)), (site.CarrierHz, site.Area, site.Receivers[1]));
        Assert.Equal([-1e6, 0], site.OffsetsHz);
        Assert.False(frames.Header.Facts[Facts.EvenlySampled]);
        Assert.Equal([0, 0.1, 0.2, 0.35], frames.Messages.Select(frame => frame.Time));
        foreach (var (index, frame) in frames.Messages.Select(message => message.Value).Index())
        {
            var expected = CsiFrame.Create(3, 2, (link, bin) => (index, link) == (2, 1) ? Complex.NaN : new(index + 1, 10 * link + bin));
            Assert.Equal([.. expected.Real, .. expected.Imaginary], (float[])[.. frame.Real, .. frame.Imaginary]);
            Assert.Equal([100 + index, 100.25 + index, 100.5 + index], frame.Clocks.ToArray());
            Assert.Equal([0, 1000, 2000], frame.CarrierOffsets.ToArray());
        }
    }

    [Theory]
    [InlineData("recording", "truth")]
    [InlineData("tracks.npz", "tracks")]
    public void Tracks_of_changing_number_open_with_their_route(string name, string port)
    {
        var tracks = Inputs.Read<Tracks>(port, Stored(name));

        Assert.Equal(
            [(0, 1, 1, 2), (0.1, 1, 1.25, 2), (0.1, 2, 3, 0.5), (0.35, 2, 3, 0.75)],
            tracks.Messages.SelectMany(scan => scan.Value.Items.Select(track => (scan.Time, track.Id, track.X, track.Y)))
        );
        Assert.Equal([(1, 2), (3, 2)], tracks.Header.FindPart<Route>()!.Points.Select(point => (point.X, point.Y)));
    }

    [Fact]
    public void A_calibration_undoes_the_phase_errors_of_its_array()
    {
        var load = new Wavegraph.Io.Wires.WireLoader { File = Stored("calibration.npz") };

        var sent = new NodeTest(load) { PluginFolders = [Path.Combine(Command.ToolFolder, "plugins")] }
            .Run()
            .Sent(load.Out);

        var (correction, antennas) = Assert.IsType<ArrayCalibration>(Assert.Single(sent).Value);
        Assert.Equal([0, -0.5, 1], Enumerable.Range(0, 3).Select(link => Math.Round((correction[link, 1] / correction[0, 1]).Phase, 4)));
        Assert.Equal([4, 4, 4], antennas.Select(antenna => antenna.Points));
    }

    [Fact]
    public void A_scene_gives_its_frames_and_its_walk()
    {
        var (frames, truth) = (Inputs.Frames(Stored("scene.json")), Inputs.Read<Tracks>("truth", Stored("scene.json")));

        Assert.Equal((40, 20, (2, 3)), (frames.Messages.Count, frames.Header.Rate, frames.Header.GetFrameShape()));
        var walker = Assert.Single(truth.Messages.First(scan => Math.Abs(scan.Time - 1) < 1e-9).Value.Items);
        Assert.Equal((1.5, 2), (Math.Round(walker.X, 3), Math.Round(walker.Y, 3)));
    }

    [Fact]
    public void A_graph_runs_with_its_subgraph_parameter_and_bypass()
    {
        Tool("run", "graph.json", "--out", scratch.Folder).Succeeded();

        Assert.Equal(
            Truth.Replace("vy", "vy,z,xx,xy,yy,moving").Replace(",0.00000,0.00000\n", ",,,,,,,\n"),
            File.ReadAllText(scratch["truth-again.csv"])
        );
        var magnitudes = File.ReadAllBytes(scratch["magnitudes.npy"]);
        Assert.Equal(double.Hypot(4, 21), BitConverter.ToSingle(magnitudes.AsSpan()[^8..]), 1e-5);
    }

    [Fact]
    public void Detections_open_with_their_heights_weights_and_speeds()
    {
        var scans = Inputs.Read<Detections>("detections", Stored("detections.npz")).Messages;

        Assert.Equal([0, 0.1], scans.Select(scan => scan.Time));
        Assert.Equal(
            [new(1, 2, 0.5, 1, -0.25), new(3, 4, 1.5, 1, 0.75), new Detection(1.5, 2, 0.5, 1, -0.5)],
            scans.SelectMany(scan => scan.Value.Items)
        );
    }

    [Fact]
    public void A_lone_radio_s_frames_still_know_their_carrier_and_chains() =>
        Assert.Equal(new LoneRadio(2.437e9, 1, 1), Inputs.Frames(Stored("radio.npz")).Header.FindPart<LoneRadio>());

    [Fact]
    public void A_graph_that_names_the_plugins_of_its_release_is_told_only_of_their_versions_wherever_its_nodes_are_now()
    {
        var outcome = Tool("validate", "moved.json").Succeeded();

        Assert.All(outcome.Error.TrimEnd().Split('\n'), line => Assert.Matches(@"made with Wavegraph\.(Io|Simulation) 0\.1\.0", line));
    }

    [Fact]
    public void A_receipt_repeats_its_run_to_the_same_bytes()
    {
        var said = Tool("replay", "run.json", "--out", scratch.Folder).Succeeded().Output;

        Assert.DoesNotContain("The input", said);
        Assert.Equal(Truth, File.ReadAllText(scratch["truth-again.csv"]));
        Assert.Equal(3, (int)Newtonsoft.Json.Linq.JObject.Parse(File.ReadAllText(scratch["run.json"]))["seed"]!);
    }

    [Fact]
    public void A_receipt_from_Windows_finds_its_input_under_the_current_folder()
    {
        var receipt = Regex.Replace(
            File.ReadAllText(Stored("run.json")),
            "/data/study[^\"]*",
            path => "C:" + path.Value.Replace("/", @"\\")
        );

        Tool("replay", scratch.Write("run.json", receipt), "--out", scratch["out"]).Succeeded();

        Assert.Equal(Truth, File.ReadAllText(scratch["out/truth-again.csv"]));
    }

    [Fact]
    public void A_sweep_runs_its_grid_and_seeds()
    {
        Tool("sweep", "sweep.json", "--out", scratch.Folder, "--jobs", "1").Succeeded();

        Assert.Equal(
            ["3,a.csv,2", "3,b.csv,2", "5,a.csv,2", "5,b.csv,2"],
            File.ReadLines(scratch["results.csv"]).Skip(1).Select(row => string.Join(',', row.Split(',')[3..6])).Order()
        );
    }

    [Fact]
    public void A_plugin_s_package_installs_and_its_graph_runs()
    {
        Tool("plugin", "install", "Sample.Stored.1.0.0.nupkg").Succeeded();
        Tool("run", "sample-shift", "--input", "recording", "--out", scratch["out"]).Succeeded();

        Assert.Equal(
            ["x", "11.00000", "11.25000", "13.00000", "13.00000"],
            File.ReadLines(scratch["out/tracks.csv"]).Select(row => row.Split(',')[2])
        );
    }

    internal static string Stored(string name) => Path.Combine(Folder, name);

    private Outcome Tool(params string[] arguments) =>
        Command.Run(Command.Tool, arguments, Folder, new() { ["WAVEGRAPH_HOME"] = scratch["home"] });
}
