namespace Wavegraph.Tests.Arrays;

public sealed class ConvertTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_folder_keeps_the_truth_and_the_calibration_and_so_gives_the_same_results()
    {
        var scene = Repository.PathOf("graphs/scenes/ceiling-array.json");

        Command.Wavegraph("convert", scene, scratch["copy"]).Succeeded();

        Command.Wavegraph("run", "tag-location", "--input", scene, "--out", scratch["first"]).Succeeded();
        Command.Wavegraph("run", "tag-location", "--input", scratch["copy"], "--out", scratch["second"]).Succeeded();
        Assert.All(new[] { "tracks.csv", "metrics.json" }, name =>
            Assert.Equal(File.ReadAllText(scratch[$"first/{name}"]), File.ReadAllText(scratch[$"second/{name}"]))
        );
    }

    [Fact]
    public void A_folder_keeps_a_route_and_the_empty_ends_of_its_truth()
    {
        for (var radio = 0; radio < 3; radio++)
            scratch.Write($"walk/rx{radio}.dat", IntelLog.Numbered(radio, 50));
        scratch.Write("walk/site.json", IntelLog.Site());
        scratch.Write("walk/route.csv", "x,y\n0.1,0.2\n3,4\n");
        scratch.Write("walk/truth.csv", "t,id,x,y\n0,,,\n1,7,1.123456789,2\n9,,,\n");

        Command.Wavegraph("convert", scratch["walk"], scratch["copy"]).Succeeded();

        var truth = Inputs.Read<Tracks>("truth", scratch["copy"]);
        Assert.Equal([new(0.1, 0.2, 0), new(3, 4, 0)], truth.Header.FindPart<Route>()!.Points);
        Assert.Equal(
            [(0, 0), (1, 1.123456789), (9, 0)],
            truth.Messages.Select(instant => (instant.Time, instant.Value.Items.Sum(track => track.X)))
        );
    }

    [Theory]
    [InlineData("copy")]
    [InlineData("copy.mat")]
    [InlineData("copy.h5")]
    public void A_graph_that_is_refused_on_a_capture_is_refused_on_its_copy(string copy)
    {
        var graph = scratch.Write(
            "graph.json",
            """{ "nodes": { "source": { "type": "io.source" }, "mti": { "type": "signal.mti", "inputs": { "in": "source.frames" } } } }"""
        );

        Command.Wavegraph("convert", scratch.Write("rx.dat", IntelLog.Numbered(0, 50)), scratch[copy]).Succeeded();

        Command.Wavegraph("validate", graph, "--input", scratch[copy]).WasRefused(Facts.CoherentOverTime);
    }
}
