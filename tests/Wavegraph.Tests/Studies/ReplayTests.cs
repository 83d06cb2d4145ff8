using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Studies;

public sealed class ReplayTests : IDisposable
{
    private readonly Study study = new();

    public ReplayTests() =>
        study
            .Wavegraph("run", "points.json", "--input", "scenes/walk 1.json", "--save", "clusters", "--set", "results/write.file=$t.csv")
            .Succeeded();

    public void Dispose() => study.Dispose();

    [Fact]
    public void The_receipt_alone_repeats_a_run_even_in_a_folder_that_has_moved()
    {
        File.Delete(study["points.json"]);
        using var moved = new Scratch();
        Directory.Move(study["out"], moved["out"]);
        Directory.Move(study["scenes"], moved["scenes"]);

        var outcome = Command.Run(Command.Tool, ["replay", "out/run.json", "--out", "again"], moved.Folder).Succeeded();

        Assert.Equal("The outputs are identical: $t.csv, clusters.npz, metrics.json.", outcome.Output.Trim());
        Assert.True(File.Exists(moved["again/report.html"]));
    }

    [Fact]
    public void It_names_the_input_the_plugin_and_the_outputs_that_differ()
    {
        study.WriteScene("scenes/walk 1.json", 5);
        var receipt = JObject.Parse(File.ReadAllText(study["out/run.json"]));
        (receipt["plugins"]!["Wavegraph.Tracking"], receipt["builds"]!["Wavegraph.Io"]) = ("0.0.9", "0");
        study.Scratch.Write("out/run.json", receipt.ToString());

        var outcome = study.Wavegraph("replay", "out");

        Assert.Equal(1, outcome.ExitCode);
        Assert.All(
            ["walk 1.json differs", "Wavegraph.Tracking was 0.0.9", "Wavegraph.Io is another build", "The output $t.csv differs"],
            words => Assert.Contains(words, outcome.Output)
        );
        Assert.Equal(receipt.ToString(), File.ReadAllText(study["out/run.json"]));
    }

    [Fact]
    public void What_cannot_be_replayed_is_refused_with_its_cause()
    {
        study.Wavegraph("replay", "points.json").WasRefused("is not a receipt");
        study.Wavegraph("replay", "out", "--out", "out/").WasRefused("Choose another --out");
        File.Delete(study["scenes/walk 1.json"]);
        study.Wavegraph("replay", "out").WasRefused("walk 1.json does not exist");
    }
}
