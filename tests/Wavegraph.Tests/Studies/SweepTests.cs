using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Studies.Running;
using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Tests.Studies;

public sealed class SweepTests : IDisposable
{
    private readonly Study study = new();

    public void Dispose() => study.Dispose();

    [Fact]
    public void Each_row_is_what_a_single_run_gives_and_held_out_inputs_have_no_say()
    {
        study.Define(
            """
            {
              "graphs": ["points.json"], "inputs": ["scenes/*.json"], "heldOut": ["scenes/walk 3.json"],
              "parameters": { "tracker.type": ["tracking.kalman", "tracking.gm-phd"], "tracker.measurementNoise": [0.05, 0.3] },
              "seeds": [4, 9], "rankBy": "p50", // a comment
            }
            """
        );

        var printed = study.Sweep().Succeeded().Output;
        string[] settings = ["--set", "tracker.type=tracking.gm-phd", "--set", "tracker.measurementNoise=0.3"];
        study.Wavegraph(["run", "points.json", "--input", "scenes/walk 2.json", "--seed", "9", "--out", "one", .. settings]).Succeeded();

        var rows = study.Rows();
        Assert.Equal(2 * 2 * 3 * 2, rows.Count);
        var same = rows.Single(row =>
            (row["tracker.type"], row["tracker.measurementNoise"], row["input"], row["seed"])
            == ("tracking.gm-phd", "0.3", "scenes/walk 2.json", "9")
        );
        Assert.Equal((double)JObject.Parse(File.ReadAllText(study["one/metrics.json"]))["p50"]!, double.Parse(same["p50"]));
        Assert.Equal(File.ReadAllText(study["one/tracks.csv"]), File.ReadAllText(study[$"out/{same["folder"]}/tracks.csv"]));
        var expected = rows.Where(row => row["heldOut"] == "false")
            .GroupBy(row => $"tracker.type={row["tracker.type"]}, tracker.measurementNoise={row["tracker.measurementNoise"]}")
            .Select(variant => (variant.Key, Mean: variant.Average(row => double.Parse(row["p50"]))))
            .OrderBy(variant => variant.Mean);
        Assert.All(expected.Zip(printed.Split('\n')[2..]), place =>
        {
            Assert.EndsWith(place.First.Key, place.Second.TrimEnd());
            Assert.Equal(place.First.Mean, double.Parse(place.Second.Split(' ')[0]), 0.0006);
        });
        Assert.Equal(8, rows.Count(row => row["heldOut"] == "true" && row["input"].EndsWith("3.json", StringComparison.Ordinal)));
        Assert.All(["Errors on the held-out inputs", "Against tracker.type", "Against tracker.measurementNoise", "By input"], title =>
            Assert.Contains(title, File.ReadAllText(study["out/report.html"]))
        );
    }

    [Fact]
    public void Draws_stay_in_their_ranges_and_more_samples_keep_the_earlier_ones()
    {
        const string Sweep = """
            { "graphs": "points.json", "inputs": "scenes/walk 1.json", "samples": 12, "parameters": {
              "tracker.accelerationNoise": { "from": 0.01, "to": 100, "log": true }, "tracker.confirmHits": { "from": 2, "to": 4, "whole": true } } }
            """;
        study.Define(Sweep);
        study.Sweep().Succeeded();
        study.Define(Sweep.Replace("12", "30"));

        Assert.Contains("Did 18 runs, and kept 12", study.Sweep().Succeeded().Output);

        var noises = study.Rows().ConvertAll(row => double.Parse(row["tracker.accelerationNoise"]));
        Assert.All(noises, noise => Assert.InRange(noise, 0.01, 100));
        Assert.InRange(noises.Count(noise => noise < 1), 8, 22);
        Assert.Equal(["2", "3", "4"], study.Rows().Select(row => row["tracker.confirmHits"]).Distinct().Order());
    }

    [Fact]
    public void Another_tools_tracks_are_scored_alike_and_a_missing_file_fails_its_run_alone()
    {
        study.Wavegraph("run", "points.json", "--input", "scenes/walk 1.json", "--out", "one").Succeeded();
        study.Scratch.Write("theirs/walk 1.csv", File.ReadAllText(study["one/tracks.csv"]));
        study.Define(
            """
            { "graphs": [{ "tracks": "theirs/{input}.csv", "name": "Theirs" }, "points.json"], "inputs": ["scenes/walk 1.json", "scenes/walk 2.json"],
              "parameters": { "results.skip": 1, "tracker.gate": 1 } }
            """
        );

        var outcome = study.Sweep();

        var rows = study.Rows();
        Assert.Equal(1, outcome.ExitCode);
        Assert.Equal(double.Parse(rows[2]["rmse"]), double.Parse(rows[0]["rmse"]), 1e-4);
        Assert.Equal([false, true, false, false], rows.Select(row => row["error"].Contains("walk 2.csv")));
        Assert.Contains("1 run failed", outcome.Error);
        Assert.Matches(@"points\s+.*Theirs \(1 unscored, over 1 of 2 inputs\)", outcome.Output);

        study.Scratch.Write("theirs/walk 2.csv", File.ReadAllText(study["one/tracks.csv"]));
        Assert.Contains("Did 1 run, and kept 3", study.Sweep().Succeeded().Output);
    }

    [Fact]
    public void Changed_inputs_graphs_and_plugins_are_run_again_and_nothing_else_is()
    {
        var plugin = Directory.CreateDirectory(study["plugin"]).FullName;
        foreach (var file in Directory.GetFiles(Path.Combine(Command.ToolFolder, "plugins/Wavegraph.Tracking")))
            File.Copy(file, Path.Combine(plugin, Path.GetFileName(file)));
        study.Define("""{ "graphs": ["points.json", "point-cloud"], "inputs": ["scenes/*"] }""");
        string Again() => study.Sweep("out", "--plugins", "plugin").Succeeded().Output.Split('\n')[0].TrimEnd();

        Assert.Equal("Did 6 runs.", Again());
        Assert.Equal("Did 0 runs, and kept 6 from before.", Again());
        study.WriteScene("scenes/walk 2.json", 7);
        Assert.Equal("Did 2 runs, and kept 4 from before.", Again());
        study.Scratch.Write("points.json", File.ReadAllText(study["points.json"]).Replace("\"radius\": 0.3", "\"radius\": 0.4"));
        Assert.Equal("Did 3 runs, and kept 3 from before.", Again());
        File.AppendAllText(Path.Combine(plugin, "Wavegraph.Tracking.dll"), "\0");
        Assert.Equal("Did 6 runs.", Again());
    }

    [Fact]
    public void Killed_at_random_moments_or_cut_into_shards_it_gives_the_table_of_an_undisturbed_one()
    {
        study.Define(
            """{ "graphs": ["points.json"], "inputs": ["scenes/*"], "parameters": { "clusters.radius": [0.2, 0.3, 0.4] }, "seeds": 40 }"""
        );
        study.Sweep("whole").Succeeded();

        var random = new Random(1);
        for (var kill = 0; kill < 4; kill++)
        {
            var enough = study.Results("killed") + random.Next(1, 30);
            using var process = study.Start("killed");
            while (study.Results("killed") < enough && !process.HasExited)
                Thread.Sleep(random.Next(1, 5));
            process.Kill();
            process.WaitForExit();
        }

        Assert.Contains("kept", study.Sweep("killed").Succeeded().Output);
        Assert.All(["2/2", "1/2"], shard => Assert.Contains("Did 180 runs.", study.Sweep("shared", "--shard", shard).Succeeded().Output));
        Assert.Contains("Did 0 runs", study.Sweep("shared").Succeeded().Output);
        Assert.Equal(study.Table("whole"), study.Table("killed"));
        Assert.Equal(study.Table("whole"), study.Table("shared"));
    }

    [Fact]
    public void Names_and_values_stay_text_in_the_table_and_the_report()
    {
        study.WriteScene("=1+1 $HOME 'a',b.json", 1);
        study.Define(
            """
            { "graphs": [{ "graph": "points.json", "name": "<script>alert(1)</script>" }], "inputs": ["=1+1 $HOME 'a',b.json"], "description": "<img>",
              "parameters": { "results/write.file": ["@a \"b\" $c <i>.csv", "-x=y.csv"] } }
            """
        );

        study.Sweep().Succeeded();

        var (rows, page) = (study.Rows(), File.ReadAllText(study["out/report.html"]));
        Assert.Equal("'=1+1 $HOME 'a',b.json", rows[0]["input"]);
        Assert.Equal(["'@a \"b\" $c <i>.csv", "'-x=y.csv"], rows.Select(row => row["results/write.file"]));
        Assert.True(File.Exists(study[$"out/{rows[0]["folder"]}/@a \"b\" $c <i>.csv"]));
        Assert.All(["<script>alert", "<img>", "<i>.csv"], markup => Assert.DoesNotContain(markup, page));
        Assert.Contains("&lt;script&gt;alert", page);
    }

    [Theory]
    [InlineData("""{ "graphs": ["points.json"], "seed": 3 }""", "sweep.json:1", "Did you mean 'seeds'?")]
    [InlineData("""{ "graphs": ["point-clod"] }""", "Did you mean 'point-cloud'?")]
    [InlineData("""{ "graphs": ["points.json"], "inputs": ["nowhere/*"] }""", "Nothing matches 'nowhere/*'")]
    [InlineData("""{ "graphs": ["points.json"], "parameters": { "tracker.gate": [1, -1] } }""", "sweep.json:1", "'gate' is -1")]
    [InlineData("""{ "graphs": ["points.json"], "parameters": { "tracker.gate": { "from": 0, "to": 1, "log": true } } }""", "above 0")]
    [InlineData("""{ "graphs": ["points.json"], "seeds": 1000000, "inputs": "scenes/*" }""", "3000000 runs")]
    [InlineData("""{ "graphs": ["points.json", "points.json"] }""", "\"name\" of its own")]
    [InlineData("[1", "not a sweep's JSON")]
    public void Mistakes_are_named_before_anything_runs(string sweep, params string[] words)
    {
        study.Define(sweep);

        study.Sweep().WasRefused(words);

        Assert.False(Directory.Exists(study["out"]));
    }

    [Fact]
    public void Every_shipped_study_is_sound()
    {
        var library = new GraphLibrary(Repository.PathOf("graphs"));
        var planner = new Planner(new([Path.Combine(Command.ToolFolder, "plugins")]), library);

        Assert.All(Directory.GetFiles(Repository.PathOf("graphs/studies")), path =>
        {
            var runs = new Sweep(SweepParser.Read(path, library)).Runs;
            Assert.Empty(SweepRunner.Check(runs, run => planner.PlanFile(run.Variant.Contender.Graph, run.Request), allowScripts: false));
        });
    }
}
