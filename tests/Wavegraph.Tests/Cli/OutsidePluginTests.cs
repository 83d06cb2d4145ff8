using System.Diagnostics;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Cli;

/// <summary>Two plugins from outside the solution, which share a port type of their own, run by the tool as a process.</summary>
public sealed class OutsidePluginTests : IDisposable
{
    private const string Graph = """
        { "nodes": { "a": { "type": "sample.thermometer" }, "b": { "type": "sample.total", "inputs": { "in": "a" } } }, "show": ["a"] }
        """;

    private static readonly string[] Endless = ["--set", "a.count=2000000000", "--set", "a.announce=true"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Their_type_flows_between_them_and_is_drawn_saved_and_loaded()
    {
        Command.Wavegraph(Arguments(Graph, "--save", "a.out")).Succeeded();
        Assert.Contains("temperature (°C)", File.ReadAllText(scratch["out/report.html"]));
        File.Delete(scratch["out/total.txt"]);

        Command
            .Wavegraph(Arguments(Graph.Replace("sample.thermometer", "io.load"), "--set", $"a.file={scratch["out/a.out.npz"]}"))
            .Succeeded();

        Assert.Equal("10", File.ReadAllText(scratch["out/total.txt"]));
    }

    [Fact]
    public void A_failed_run_leaves_the_earlier_outputs_whole()
    {
        Command.Wavegraph(Arguments(Graph)).Succeeded();
        var before = Contents();

        var outcome = Command.Wavegraph(Arguments(Graph, "--set", "b.failAt=3"));

        Assert.Equal(1, outcome.ExitCode);
        Assert.StartsWith("error: Node 'b' failed at 3 s: too hot", outcome.Error);
        Assert.Equal(before, Contents());
    }

    [Fact]
    public void Ctrl_C_drains_and_publishes()
    {
        using var process = Command.Start(Command.Tool, Arguments(Graph, Endless));
        SignalAfter(process, "begun");

        Assert.Contains("Stopped after", Command.Finish(process).Succeeded().Output);
        var receipt = JObject.Parse(File.ReadAllText(scratch["out/run.json"]));
        var sent = (double)receipt.SelectToken("nodes.a.sent")!;
        Assert.False((bool)receipt["complete"]!);
        Assert.Equal(sent * (sent - 1) / 2, double.Parse(File.ReadAllText(scratch["out/total.txt"])));
    }

    [Fact]
    public void A_second_Ctrl_C_aborts_even_a_stuck_node()
    {
        using var process = Command.Start(Command.Tool, Arguments(Graph, [.. Endless, "--set", "b.hang=true"]));
        SignalAfter(process, "begun");

        // One that follows the first at once counts as its echo.
        Thread.Sleep(500);
        SignalAfter(process, "hanging");

        var outcome = Command.Finish(process);

        Assert.Equal((1, false), (outcome.ExitCode, Path.Exists(scratch["out"])));
        Assert.Contains("aborted", outcome.Error);
    }

    // SIGTERM is handled as SIGINT is, and is not ignored by a test runner that was started in the background.
    private static void SignalAfter(Process process, string warning)
    {
        while (process.StandardError.ReadLine() is { } line && line != $"warning: {warning}")
        {
            // Other lines may come first.
        }

        if (OperatingSystem.IsWindows())
            process.Kill();
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs POSIX signals.");
        Command.Run("/bin/sh", ["-c", $"kill -TERM {process.Id}"]).Succeeded();
    }

    private string[] Arguments(string graph, params string[] more) =>
        [
            "run",
            scratch.Write("graph.json", graph),
            "--out",
            scratch["out"],
            "--plugins",
            Repository.OutputOf("Sample.Producer"),
            "--plugins",
            Repository.OutputOf("Sample.Consumer"),
            .. more,
        ];

    private List<string> Contents() =>
        [.. Directory.GetFileSystemEntries(scratch["out"]).Order().Select(path => path + File.ReadAllText(path))];
}
