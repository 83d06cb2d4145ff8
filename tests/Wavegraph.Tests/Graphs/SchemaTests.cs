using Newtonsoft.Json.Linq;

namespace Wavegraph.Tests.Graphs;

/// <summary>The files in graphs/schemas are generated. WAVEGRAPH_UPDATE=1 makes these tests write them afresh.</summary>
public class SchemaTests
{
    [Fact]
    public async Task The_graph_schema_is_current_and_tells_good_graphs_from_bad()
    {
        var schema = await Current("graph", Command.Wavegraph("nodes", "--schema").Succeeded().Output);

        Assert.All(Using("graph"), path => Assert.Empty(schema.Validate(JToken.Parse(File.ReadAllText(path)))));
        Assert.NotEmpty(schema.Validate("""{ "nodes": { "a": { "type": "signal.high-pass", "parameters": { "cutof": 1 } } } }"""));
        Assert.NotEmpty(schema.Validate("""{ "nodes": { "a": { "type": "signal.high-pass", "parameters": { "cutoff": -1 } } } }"""));
    }

    [Fact]
    public async Task The_scene_schema_is_current_and_tells_good_scenes_from_bad()
    {
        var schema = await Current("scene", Written("scene"));

        Assert.All(Using("scene"), path => Assert.Empty(schema.Validate(JToken.Parse(File.ReadAllText(path)))));
        Assert.NotEmpty(schema.Validate("""{ "seconds": 1, "walkers": [{ "speed": -1 }] }"""));
        Assert.NotEmpty(schema.Validate("""{ "seconds": 1, "hardware": { "loss": { "chance": 2 } } }"""));
    }

    [Fact]
    public async Task The_site_schema_is_current() =>
        Assert.NotEmpty((await Current("site", Written("site"))).Validate("""{ "area": { "x": [0] } }"""));

    private static List<string> Using(string schema)
    {
        var files = Directory
            .GetFiles(Repository.PathOf("graphs"), "*.json", SearchOption.AllDirectories)
            .Where(path => File.ReadAllText(path).Contains($"schemas/{schema}.schema.json\""))
            .ToList();
        Assert.NotEmpty(files);
        return files;
    }

    private static Task<NJsonSchema.JsonSchema> Current(string name, string text)
    {
        Generated.IsCurrent($"graphs/schemas/{name}.schema.json", text);
        return NJsonSchema.JsonSchema.FromJsonAsync(text, TestContext.Current.CancellationToken);
    }

    private static string Written(string name)
    {
        using var scratch = new Scratch();
        Command.Wavegraph("run", "commands/schemas", "--out", scratch.Folder).Succeeded();
        return File.ReadAllText(scratch[$"{name}.schema.json"]);
    }
}
