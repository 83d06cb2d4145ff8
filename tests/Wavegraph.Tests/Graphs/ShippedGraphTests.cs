using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Graphs;

public class ShippedGraphTests
{
    public static TheoryData<string> Graphs => [.. Names];

    internal static string[] Names =>
        [
            .. new[] { "graphs", "graphs/examples" }
                .Select(Repository.PathOf)
                .Where(Directory.Exists)
                .SelectMany(folder => Directory.GetFiles(folder, "*.json"))
                .Select(path => Path.GetRelativePath(Repository.PathOf("graphs"), path)[..^".json".Length].Replace('\\', '/'))
                .Order(),
        ];

    [Theory]
    [MemberData(nameof(Graphs))]
    public void Runs_on_its_example_without_a_warning_and_gives_the_same_bytes_on_one_core(string graph)
    {
        using var scratch = new Scratch();

        // A graph that writes no file of its own is compared by the wires that it shows.
        var file = JObject.Parse(File.ReadAllText(Repository.PathOf($"graphs/{graph}.json")));
        var shown = file["nodes"]!["results"] is null ? file["show"]?.Values<string>() : null;
        string[] run = ["run", graph, .. shown?.SelectMany(wire => new[] { "--save", wire! }) ?? [], "--out"];

        var outcome = Command.Wavegraph([.. run, scratch["a"]]).Succeeded();
        Command.Run(Command.Tool, [.. run, scratch["b"]], environment: new() { ["DOTNET_PROCESSOR_COUNT"] = "1" }).Succeeded();

        // An example may be there to show what goes wrong without some step.
        Assert.True(outcome.Error == "" || graph.StartsWith("examples/", StringComparison.Ordinal), outcome.Error);
        Assert.InRange(new FileInfo(scratch["a/report.html"]).Length, 10_000, 5_000_000);
        Assert.NotEmpty(Hashes(scratch["a/run.json"]));
        Assert.Equal(Hashes(scratch["a/run.json"]), Hashes(scratch["b/run.json"]));
    }

    private static List<string> Hashes(string receipt) =>
        [
            .. JObject.Parse(File.ReadAllText(receipt))["outputs"]!
                .Where(file => (string?)file["path"] != "report.html")
                .Select(file => file.ToString()),
        ];
}
