using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Cli;

public sealed class CommandLineTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--help")]
    [InlineData("run", "--help")]
    [InlineData("validate", "-h")]
    [InlineData("nodes", "--help")]
    [InlineData("graphs", "--help")]
    [InlineData("inspect", "--help")]
    [InlineData("score", "--help")]
    public void Help_shows_examples(params string[] arguments) =>
        Assert.Contains("Examples:\n  wavegraph ", Command.Wavegraph(arguments).Succeeded().Output.ReplaceLineEndings("\n"));

    [Theory]
    [InlineData("Did you mean 'run'?", "rnu")]
    [InlineData("Did you mean '--input'?", "run", "wifi-doppler", "--inptu", "x")]
    [InlineData("See 'wavegraph run --help'", "run")]
    [InlineData("'--seed'", "run", "wifi-doppler", "--seed", "many")]
    [InlineData("Did you mean 'wifi-doppler'?", "run", "wifi-dopler")]
    [InlineData("--set doppler.window=1: node 'doppler': 'window' is \"1\"", "run", "wifi-doppler", "--set", "doppler.window=1")]
    [InlineData("--save dopler.out: There is no node 'dopler'", "run", "wifi-doppler", "--save", "dopler.out")]
    [InlineData("does not exist", "run", "wifi-doppler", "--plugins", "nowhere")]
    [InlineData("Did you mean 'signal.resample'?", "nodes", "signal.resampel")]
    [InlineData("tracking.gm-phd, tracking.kalman", "run", "mmwave", "--set", "tracker.type=tracking.doppler-smoother")]
    public void A_mistake_in_the_arguments_is_named(string words, params string[] arguments) =>
        Command.Wavegraph(arguments).WasRefused(words);

    [Theory]
    [InlineData("write --input walk", "run", "wifi-doppler", "walk")]
    [InlineData("give a recording with --input", "run", "walk")]
    [InlineData("explore --input walk/rx.dat", "run", "walk/rx.dat")]
    [InlineData("wavegraph replay run.json", "run", "run.json")]
    [InlineData("wavegraph run point-cloud", "inspect", "points.csv")]
    public void A_file_in_the_wrong_place_is_shown_the_right_one(string words, params string[] arguments)
    {
        scratch.Write("walk/rx.dat", IntelLog.Numbered(0, 9));
        scratch.Write("run.json", """{ "seed": 0, "nodes": { "source": { "seconds": 1 } } }""");
        scratch.Write("points.csv", "t,x,y\n0,1,2\n");

        Command.Run(Command.Tool, arguments, scratch.Folder).WasRefused(words);
    }

    [Theory]
    [InlineData("missing", "does not exist")]
    [InlineData("empty", "is empty")]
    [InlineData("foreign", "is not in a format that Wavegraph reads")]
    [InlineData("cut", "holds no complete packet")]
    [InlineData("folder", "has no site.json")]
    [InlineData("lone", "Give --site")]
    public void A_bad_input_gets_one_sentence_and_leaves_no_folder(string input, string words)
    {
        scratch.Write("empty", "");
        scratch.Write("foreign", [.. Enumerable.Range(0, 9999).Select(i => (byte)(i * i))]);
        scratch.Write("cut", IntelLog.Numbered(0, 1)[..100]);
        scratch.Write("folder/notes.txt", "");
        scratch.Write("lone", IntelLog.Numbered(0, 9));

        var outcome = Command.Wavegraph("run", "wifi-doppler", "--input", scratch[input], "--out", scratch["out"]);

        outcome.WasRefused(words);
        Assert.Single(outcome.Error.TrimEnd().Split('\n'));
        Assert.False(Path.Exists(scratch["out"]));
    }

    [Fact]
    public void An_output_folder_that_cannot_be_written_gets_one_sentence()
    {
        var file = scratch.Write("file", "mine");

        Command.Wavegraph("run", "wifi-doppler", "--out", file).WasRefused("cannot be written (it is a file)");
        Command.Wavegraph("run", "wifi-doppler", "--out", Path.Combine(file, "below")).WasRefused("cannot be written");
    }

    [Fact]
    public void A_copy_of_a_shipped_graph_runs_from_any_folder_and_leaves_a_receipt()
    {
        scratch.Write("mine.json", Command.Wavegraph("graphs", "wifi-doppler").Succeeded().Output);

        var outcome = Command.Run(Command.Tool, ["run", "mine.json", "--set", "particles=300", "--seed", "9"], scratch.Folder).Succeeded();

        var receipt = JObject.Parse(File.ReadAllText(scratch["out/run.json"]));
        Assert.All(["Found 1 target", "Error against truth", "times real time", "to out"], words => Assert.Contains(words, outcome.Output));
        Assert.Equal(
            (9, 300, 8000),
            (
                (int)receipt["seed"]!,
                (int)receipt.SelectToken("graph.nodes.tracker.parameters.count")!,
                (int)receipt.SelectToken("nodes.quotient.received")!
            )
        );
        Assert.Equal("0.2.0", (string?)receipt["plugins"]!["Wavegraph.Simulation"]);
        Assert.All(receipt["outputs"]!, file =>
            Assert.Equal(
                Convert.ToHexStringLower(System.IO.Hashing.XxHash128.Hash(File.ReadAllBytes(scratch[$"out/{file["path"]}"]))),
                (string?)file["xxh128"]
            )
        );
        Assert.StartsWith("t,id,x,y,vx,vy,z,xx,xy,yy,moving\n0.96", File.ReadAllText(scratch["out/tracks.csv"]));
    }

    [Fact]
    public void Nodes_and_graphs_are_listed()
    {
        var node = JArray
            .Parse(Command.Wavegraph("nodes", "--json").Succeeded().Output)
            .Single(entry => (string?)entry["type"] == "signal.high-pass");

        Assert.Equal(("frames", "frames"), ((string?)node["inputs"]![0]!["type"], (string?)node["outputs"]![0]!["type"]));
        Assert.Equal(
            ("cutoff", "Hz", 2),
            ((string?)node["parameters"]![0]!["name"], (string?)node["parameters"]![0]!["unit"], (int)node["parameters"]![0]!["default"]!)
        );
        Assert.Contains("at which half the power passes", Command.Wavegraph("nodes", "signal.high-pass").Succeeded().Output);
        Assert.Contains("wifi-doppler", Command.Wavegraph("graphs").Succeeded().Output);
    }

    [Theory]
    [InlineData("calibration", "calibration.fit-array")]
    [InlineData("MTI", "signal.mti")]
    [InlineData("SICAR", "localization.sicar")]
    [InlineData("CBCS", "localization.cbcs")]
    [InlineData("2D-MUSIC", "localization.angle-delay-music")]
    [InlineData("DBSCAN", "localization.dbscan")]
    [InlineData("penalized Hungarian with Kalman", "tracking.kalman")]
    [InlineData("trackers", "tracking.gm-phd")]
    [InlineData("GM-PHD", "tracking.gm-phd")]
    [InlineData("RTCSI", "round-trip.product")]
    [InlineData("particle filters", "tracking.tag-particle-filter")]
    public void A_papers_name_for_an_algorithm_finds_its_node(string name, string type) =>
        Assert.Contains(type, Command.Wavegraph("nodes", name).Succeeded().Output);

    [Fact]
    public void Inspect_reports_a_capture_by_its_content()
    {
        var found = JObject.Parse(
            Command.Wavegraph("inspect", scratch.Write("log.csv", IntelLog.Numbered(0, 3)), "--json").Succeeded().Output
        );

        Assert.Equal(("intel5300", 3, 90 * 6), ((string?)found["format"], (int)found["packets"]!, (int)found["sumOfMagnitudes"]!));
    }
}
