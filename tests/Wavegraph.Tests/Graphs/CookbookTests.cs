using Newtonsoft.Json.Linq;
using Wavegraph.Report.Drawing;
using Wavegraph.Runtime.Planning;
using Wavegraph.Tests.Robustness;

namespace Wavegraph.Tests.Graphs;

/// <summary>The recipes of docs/cookbook.md, each run by the command in its second line.</summary>
public sealed class CookbookTests : IDisposable
{
    private readonly Scratch scratch = new();

    public CookbookTests() =>
        Manual.Blocks("docs/cookbook.md").FindAll(block => block.File is not null).ForEach(block => scratch.Write(block.File!, block.Text));

    public static TheoryData<string> Recipes =>
        [.. Manual.Blocks("docs/cookbook.md").Where(block => block.Language == "jsonc").Select(block => block.File![..^".json".Length])];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Recipes))]
    public void A_recipe_runs_and_has_its_picture(string recipe)
    {
        var command = File.ReadLines(scratch[$"{recipe}.json"]).ElementAt(1)["// wavegraph ".Length..].Split(' ');
        if (command.Contains("--allow-scripts"))
            Needs.Python();

        Assert.Equal("", Wavegraph(command).Succeeded().Error);

        var receipt = JObject.Parse(File.ReadAllText(scratch["out/run.json"]));
        Assert.All(((JObject)receipt["nodes"]!).Properties().Where(node => !node.Name.Contains('/') && !node.Name.Contains('.')), node =>
            Assert.True((long)node.Value["received"]! + (long)node.Value["sent"]! > 0, node.Name)
        );
        if (File.Exists(scratch["out/metrics.json"]))
            Assert.InRange((double)JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]))["coverage"]!, 0.75, 1);
        Assert.Contains($"(cookbook/{recipe}.svg)", File.ReadAllText(Repository.PathOf("docs/cookbook.md")));
        Generated.IsCurrent($"docs/cookbook/{recipe}.svg", Picture(recipe));
    }

    [Fact]
    public void A_run_of_several_inputs_is_replayed_and_swept()
    {
        Wavegraph(
                "run",
                "two-radars.json",
                "--input",
                "near=scenes/radar-points.json",
                "--input",
                "FAR=scenes/radar-far.json",
                "--offset",
                "far=0.02"
            )
            .Succeeded();
        scratch.Write(
            "sweep.json",
            """
            { "graphs": "two-radars.json",
              "inputs": { "input": { "near": "scenes/radar-points.json", "far": "scenes/radar-far.json" }, "offset": { "far": 0.02 } } }
            """
        );

        Wavegraph("replay", "out").Succeeded();
        Wavegraph("sweep", "sweep.json", "--out", "study").Succeeded();

        Assert.Equal(
            File.ReadAllText(scratch["out/tracks.csv"]),
            File.ReadAllText(Directory.GetFiles(scratch["study"], "tracks.csv", SearchOption.AllDirectories).Single())
        );
    }

    [Theory]
    [InlineData("two-radars.json --input naer=a.csv", "Did you mean 'near'?")]
    [InlineData("two-radars.json --input a.csv --input b.csv", "--input NODE=b.csv")]
    [InlineData("threshold.json --set moving.condition=abs(dopler)>1", "Did you mean 'doppler'?")]
    [InlineData("point-cloud --set tracker.type=tracking.particle-filter", "Put evidence.points between them")]
    [InlineData("wifi-doppler --set quotient.type=signal.magnitude", "true-doppler")]
    public void Validation_names_the_remedy(string arguments, string words) =>
        Wavegraph(["validate", .. arguments.Split(' ')]).WasRefused(words);

    [Fact]
    public void Validation_recommends_to_a_Doppler_tracker_only_what_keeps_the_Doppler()
    {
        var outcome = Wavegraph("validate", "wifi-doppler", "--set", "quotient.bypass=true", "--input", "scenes/wifi-walk.json");

        outcome.WasRefused("calibration.antenna-quotient");
        Assert.DoesNotMatch("remove-linear-phase|signal.magnitude", outcome.Error);
    }

    [Fact]
    public void Principal_components_reach_a_tracker_link_by_link_and_say_so()
    {
        var graph = JObject.Parse(File.ReadAllText(Repository.PathOf("graphs/wifi-doppler.json")));
        graph["nodes"]!["pca"] = JObject.Parse("{ 'type': 'signal.pca', 'inputs': { 'in': 'highpass' } }");
        graph["nodes"]!["doppler"]!["inputs"]!["in"] = "pca";
        scratch.Write("pca.json", graph.ToString());

        Wavegraph("run", "pca.json").WasRefused("pca.eachLink=true");
        Wavegraph("run", "pca.json", "--set", "pca.eachLink=true").Succeeded();

        Assert.InRange((double)JObject.Parse(File.ReadAllText(scratch["out/metrics.json"]))["p50"]!, 0, 0.4);
    }

    [Fact]
    public void A_path_with_an_equals_sign_is_a_path()
    {
        scratch.Write("source=1", "t,x,y\n0,1,1\n0.1,1,1\n");

        Wavegraph("validate", "point-cloud", "--input", "source=1").Succeeded();
    }

    private Outcome Wavegraph(params string[] arguments) => Command.Run(Command.Tool, arguments, scratch.Folder);

    // A subgraph is one box.
    private string Picture(string recipe)
    {
        var top = new Planner(NodeRig.Catalog, new(Repository.PathOf("graphs"))).PlanFile(scratch[$"{recipe}.json"], new()).Top!;
        var kind = NodeRig.Catalog.Kinds.First();
        var boxes = top.File.Nodes.Values.ToDictionary(
            entry => entry.Name,
            entry => new PlannedNode(entry.Name, kind, entry.Where) { Description = kind.Description with { Type = entry.Type.Text } }
        );
        foreach (var entry in top.File.Nodes.Values)
            boxes[entry.Name].Inputs["in"] =
            [
                .. entry
                    .Inputs.Values.SelectMany(wires => wires)
                    .Select(wire => new Wire(boxes[wire.Parts.Node.Split('/')[0]], new(wire.Parts.Port ?? "out", "", ""))),
            ];
        return GraphDiagram.Draw(boxes.Values)!;
    }
}
