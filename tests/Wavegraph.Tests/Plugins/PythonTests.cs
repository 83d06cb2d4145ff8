using System.Numerics;
using Microsoft.Playwright;
using Wavegraph.Scripting.Python;
using static Microsoft.Playwright.Assertions;

namespace Wavegraph.Tests.Plugins;

public sealed class PythonTests : IDisposable
{
    private const string Graph = """
        { "nodes": { "source": { "type": "io.point-cloud", "parameters": { "example": "scenes/radar-points.json" } },
                     "mine": { "type": "script.python", "inputs": { "in": "source.detections" }, "parameters": { "script": "mine.py" } } } }
        """;

    private const string LeavesAMark = "open(__file__ + '.ran', 'w').close()\ndef process(message, time): return message";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Frames_come_as_arrays_in_order_and_spectra_go_back_with_their_axes()
    {
        const string Script = """
            import numpy
            calls = 0
            def start(header):
                header["axes"] = [{"name": "link", "unit": "", "values": numpy.arange(2)}]
            def process(frame, time, gain):
                global calls
                calls += 1
                print(end=" " if calls == 1 else "", flush=True)  # must not reach the node's pipe
                return {"power": gain * abs(frame["csi"][:, 0]) ** 2 + [0, calls]}
            """;
        var frames = Enumerable.Range(0, 100).Select(i => Sites.Frame(new Complex(3 * i, 4 * i), 0));

        var (header, sent) = Run(Script, "frames", Sites.WithLinks(2).Header(10), frames, "spectra", "gain=2");

        Assert.Equal(("spectra", 2), (header.PortType, header.GetSite().Links.Count));
        Assert.Equal([0, 1], Assert.Single(header.Axes).Values);
        Assert.Equal(Enumerable.Range(0, 100).Select(i => i / 10.0), sent.Select(message => message.Time));
        Assert.All(sent, (message, i) => Assert.Equal([50f * i * i, i + 1], ((Spectrum)message.Value).Power.ToArray(), Close));
    }

    [Fact]
    public void A_script_may_hold_messages_back_and_send_them_at_the_end()
    {
        const string Script = """
            held = []
            def process(detections, time):
                held.append((time, {"id": [7], "state": [detections["points"][:, :2].mean(axis=0)]}))
            def finish():
                return held
            """;
        Detections[] scans = [new([new(0, 0), new(2, 4)]), new([new(5, 6)])];

        var (_, sent) = Run(Script, "detections", StreamHeader.Empty, scans, "tracks");

        Assert.Equal([(0, new(7, 1, 2)), (1, new Track(7, 5, 6))], sent.Select(one => (one.Time, ((Tracks)one.Value).Items.Single())));
    }

    [Fact]
    public void A_script_takes_several_wires_and_sends_on_several_outputs_and_its_metrics_are_cast()
    {
        Needs.Python();
        scratch.Write(
            "mine.py",
            """
            def start(header, inputs, outputs):
                assert [stream["portType"] for stream in inputs] == ["detections", "tracks"] and list(outputs) == ["out", "count"]
            def process(message, time, input):
                if input == 0:
                    return message
                return ("count", {"names": ["rows", "tracks"], "values": [len(message["id"])]})
            """
        );
        scratch.Write("points.csv", "t,x,y\n0,1,1\n1,2,2\n");
        scratch.Write("tracks.csv", "t,id,x,y\n0.5,1,1,1\n0.5,2,1,3\n");
        scratch.Write(
            "graph.json",
            """
            { "nodes": { "points": { "type": "io.point-cloud", "parameters": { "input": "points.csv", "timeUnit": "s" } },
                         "tracks": { "type": "io.source", "parameters": { "input": "tracks.csv" } },
                         "mine": { "type": "script.python", "inputs": { "in": ["points.detections", "tracks.tracks"] },
                                   "parameters": { "script": "mine.py", "outputs": ["count=metrics"] } },
                         "same": { "type": "flow.write-table", "inputs": { "in": "mine" } },
                         "count": { "type": "flow.write-table", "inputs": { "in": "mine.count" } } } }
            """
        );

        Command.Run(Command.Tool, ["run", "graph.json", "--allow-scripts"], scratch.Folder).Succeeded();

        Assert.Equal(["t,name,value", "0.5,\"tracks\",2"], File.ReadAllLines(scratch["out/count.csv"]));
        Assert.Equal(["0,1,1", "1,2,2"], File.ReadLines(scratch["out/same.csv"]).Skip(1).Select(row => row[..5]));
    }

    [Theory]
    [InlineData("def other(frame, time): pass", "has no function process")]
    [InlineData("def process(frame, time): return frame['csi']", "Return a dict of arrays")]
    [InlineData("def process(frame, time): return {'csi': frame['csi'][:1]}", "Set header['axes']")]
    public void A_script_that_breaks_the_contract_is_told_how(string script, string words)
    {
        var error = Assert.Throws<InputException>(() => Run(script, "frames", Sites.WithLinks(2).Header(10), [Sites.Frame(1, 2)]));

        Assert.Contains(words, error.Message);
    }

    [Theory]
    [InlineData("return 1 / (time < 1) and message", "Node 'mine' failed at 1 s", "mine.py\", line 2, in process", "ZeroDivisionError")]
    [InlineData("__import__('os')._exit(3)", "Node 'mine' failed at 0 s", "exit code 3")]
    public void A_failure_in_Python_stops_the_run_with_the_node_s_name(string line, params string[] words)
    {
        Needs.Python();
        scratch.Write("mine.py", $"def process(message, time):\n    {line}");

        var outcome = Command.Run(Command.Tool, ["run", scratch.Write("graph.json", Graph), "--allow-scripts"], scratch.Folder);

        Assert.Equal((1, false), (outcome.ExitCode, Path.Exists(scratch["out"])));
        Assert.All(words, word => Assert.Contains(word, outcome.Error));
    }

    [Fact]
    public void Without_consent_nothing_starts_and_without_Python_the_remedy_is_named()
    {
        scratch.Write("mine.py", LeavesAMark);
        scratch.Write("graph.json", Graph);
        var outer = scratch.Write("outer.json", "{ 'nodes': { 'inner': { 'type': 'graph.json' } } }");

        Command.Run(Command.Tool, ["run", outer], scratch.Folder).WasRefused("inner/mine", "mine.py", "--allow-scripts");
        Command
            .Run(Command.Tool, ["run", outer, "--allow-scripts"], scratch.Folder, new() { ["PYTHON"] = scratch["absent"] })
            .WasRefused("Install Python");

        Assert.False(File.Exists(scratch["mine.py.ran"]));
    }

    [Fact]
    public async Task The_editor_asks_before_it_runs_a_script()
    {
        Needs.Python();
        var chromium = Needs.Program("chromium", "chromium-browser", "google-chrome");
        scratch.Write("mine.py", LeavesAMark);
        await using var editor = await EditorSession.Start(chromium, scratch.Folder, scratch.Write("graph.json", Graph));
        Task Press(string name) => editor.Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();
        await editor.Page.GotoAsync(editor.Address);
        await editor.Node("mine").WaitForAsync();

        await Press("Run");
        await Expect(editor.Page.Locator("dialog")).ToContainTextAsync("mine.py", new() { Timeout = 120_000 });
        await Press("Cancel");
        Assert.False(File.Exists(scratch["mine.py.ran"]));

        await Press("Run");
        await Press("Allow and run");
        await Expect(editor.Page.Locator("#state")).ToContainTextAsync("done", new() { Timeout = 120_000 });
        Assert.True(File.Exists(scratch["mine.py.ran"]));
    }

    [Fact]
    public void The_manual_s_example_runs()
    {
        Needs.Python();
        foreach (var block in Manual.Blocks("docs/python.md").Where(block => block.File is not null))
            scratch.Write(block.File!, block.Text);

        Command.Run(Command.Tool, ["run", "centre.json", "--allow-scripts"], scratch.Folder).Succeeded();

        var rows = File.ReadLines(scratch["out/tracks.csv"]).Skip(1).Select(row => row.Split(',')).ToList();
        Assert.InRange(rows.Count, 250, 281);
        Assert.All(rows, row => Assert.InRange(double.Parse(row[3]), 0.5, 10));
    }

    private static bool Close(float expected, float actual) => Math.Abs(expected - actual) <= 1e-5 * expected;

    private (StreamHeader Header, IReadOnlyList<Timed<IMessage>> Sent) Run(
        string script,
        string portType,
        StreamHeader header,
        IEnumerable<IMessage> messages,
        string? gives = null,
        params string[] arguments
    )
    {
        Needs.Python();
        var node = new PythonScript
        {
            Script = scratch.Write("mine.py", script),
            Gives = gives,
            Arguments = arguments,
        };
        var result = new NodeTest(node) { PluginFolders = [Path.Combine(Command.ToolFolder, "plugins")] }
            .Feed(
                node.In,
                header with
                {
                    PortType = portType,
                },
                messages.Select((message, i) => new Timed<IMessage>(i / (header.Rate ?? 1), message))
            )
            .Run();
        return (result.Header(node.Out)!, result.Sent(node.Out));
    }
}
