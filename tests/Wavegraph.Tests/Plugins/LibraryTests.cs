using Wavegraph.Runtime;
using Wavegraph.Tests.Runtime;

namespace Wavegraph.Tests.Plugins;

/// <summary>The public face of Wavegraph.Runtime.</summary>
public class LibraryTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Frames_that_are_pushed_into_a_shipped_graph_give_the_tracks_that_its_own_source_gives()
    {
        var (header, frames) = (StreamHeader.Empty, new List<Timed<CsiFrame>>());
        var (expected, tracks) = (new List<Timed<Track>>(), new List<Timed<Track>>());
        var own = await WifiDoppler(expected)
            .Output<CsiFrame>("source.frames", (time, frame) => frames.Add(new(time, frame)), opened => header = opened)
            .RunAsync(Cancel);

        var graph = WifiDoppler(tracks);
        var input = graph.Input<CsiFrame>("source.frames", header);
        var run = graph.RunAsync(Cancel);
        foreach (var (time, frame) in frames)
            await input.SendAsync(time, frame, Cancel);
        input.Complete();
        await run;

        Assert.InRange((double)own.Findings["rmse"], 0, 1);
        Assert.InRange(expected.Count, 90, 130);
        Assert.Equal(expected, tracks);
    }

    [Fact]
    public async Task A_built_graph_runs_the_program_s_own_node_and_makes_a_fast_sender_wait()
    {
        using var gate = new ManualResetEventSlim();
        var seen = new List<double>();
        var graph = Scaling().Set("scale.factor", 3);
        graph.Output<Number>("scale", (_, number) =>
        {
            gate.Wait(Cancel);
            seen.Add(number.Value);
        });
        var input = graph.Input<Number>("numbers", StreamHeader.Empty);
        var run = graph.RunAsync(Cancel);

        var sending = Send(input, 200_000);
        await Task.WhenAny(sending, Task.Delay(500, Cancel));
        var hasWaited = !sending.IsCompleted;
        gate.Set();
        await Task.WhenAll(sending, run);

        Assert.True(hasWaited);
        Assert.Equal(Enumerable.Range(0, 200_000).Select(i => 3.0 * i), seen);
    }

    [Theory]
    [InlineData("scale.factr", "numbers", "scale", "has no parameter 'factr'")]
    [InlineData("scale.factor", "other", "scale", "No node reads this wire")]
    [InlineData("scale.factor", "numbers", "scal", "scal")]
    public async Task A_mistake_reaches_the_sender_too(string parameter, string into, string from, string words)
    {
        var graph = Scaling().Set(parameter, 3).Output<Number>(from, (_, _) => { });
        var input = graph.Input<Number>(into, StreamHeader.Empty);

        var run = graph.RunAsync(Cancel);

        Assert.Contains(words, (await Assert.ThrowsAsync<InputException>(() => Send(input, 1000))).Message);
        await Assert.ThrowsAsync<InputException>(() => run);
    }

    [Fact]
    public async Task An_output_of_another_type_is_refused()
    {
        var graph = new Graph().Use<Counter>().Add("a", "toy.count").Output<Word>("a", (_, _) => { });

        Assert.Contains("gives number", (await Assert.ThrowsAsync<InputException>(() => graph.RunAsync(Cancel))).Message);
    }

    [Fact]
    public async Task A_run_that_waits_for_input_can_be_aborted()
    {
        using var abort = new CancellationTokenSource(200);
        var graph = Scaling();
        var input = graph.Input<Number>("numbers", StreamHeader.Empty);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => graph.RunAsync(abort.Token));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Send(input, 1));
    }

    private static Graph Scaling() => new Graph().Use<Scale>().Add("scale", "toy.scale", "numbers");

    [Fact]
    public async Task A_graph_is_validated_mended_and_run_with_its_report()
    {
        using var scratch = new Scratch();
        var tracks = new List<Timed<Track>>();
        var graph = WifiDoppler(tracks).Set("tracker.cont", 500);

        Assert.Contains("Did you mean 'count'?", Assert.Single(graph.Validate(), problem => problem.Node == "tracker").Text);
        graph = WifiDoppler(tracks).Set("highpass.cutoff", 500);
        Assert.Empty(graph.Validate());
        Assert.Equal(("highpass", false), graph.Validate(openInput: true).Select(problem => (problem.Node, problem.IsWarning)).Single());
        Assert.Empty(graph.Set("highpass.cutoff", 2).Validate(openInput: true));
        Assert.Empty(tracks);

        await graph.WriteReport(scratch.Folder).RunAsync(Cancel);
        Assert.NotEmpty(tracks);
        Assert.All(["Doppler", "<svg", "rmse"], text => Assert.Contains(text, File.ReadAllText(scratch["report.html"])));
        Assert.Contains("report.html", File.ReadAllText(scratch["run.json"]));
    }

    [Fact]
    public void The_nodes_are_listed_with_their_ports_and_the_readers_parameters()
    {
        var types = WifiDoppler([]).NodeTypes.ToDictionary(type => type.Name);

        Assert.Equal([("in", "frames")], types["signal.high-pass"].Inputs.Select(port => (port.Name, port.Takes)));
        Assert.Contains("Hz", types["signal.high-pass"].Parameters.Single(parameter => parameter.Name == "cutoff").Takes);
        Assert.Superset(
            new HashSet<string> { "input", "sender", "variable" },
            types["io.source"].Parameters.Select(it => it.Name).ToHashSet()
        );
    }

    private static Graph WifiDoppler(List<Timed<Track>> tracks)
    {
        var graph = Graph.Load(Repository.PathOf("graphs/wifi-doppler.json"));
        graph.PluginFolders.Add(Path.Combine(Command.ToolFolder, "plugins"));
        return graph.Output<Tracks>("tracks", (time, found) => tracks.AddRange(found.Items.Select(track => new Timed<Track>(time, track))));
    }

    private static async Task Send(GraphInput<Number> input, int count)
    {
        for (var i = 0; i < count; i++)
            await input.SendAsync(i, new(i), Cancel);
        input.Complete();
    }
}
