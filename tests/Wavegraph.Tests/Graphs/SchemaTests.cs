using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Newtonsoft.Json.Linq;
using Wavegraph.Algorithms.Formats;
using Wavegraph.Simulation.Scenes;

namespace Wavegraph.Tests.Graphs;

/// <summary>The files in graphs/schemas are generated. WAVEGRAPH_UPDATE=1 makes these tests write them afresh.</summary>
public class SchemaTests
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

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
        var schema = await Current("scene", Export(typeof(Scene)));

        Assert.All(Using("scene"), path => Assert.Empty(schema.Validate(JToken.Parse(File.ReadAllText(path)))));
        Assert.NotEmpty(schema.Validate("""{ "seconds": 1, "walkers": [{ "speed": -1 }] }"""));
    }

    [Fact]
    public async Task The_site_schema_is_current() => Assert.NotEmpty((await Current("site", Export(typeof(SiteFile)))).Validate("{}"));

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

    private static string Export(Type type)
    {
        var schema = Options.GetJsonSchemaAsNode(type, new() { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Annotate });
        schema.AsObject().Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema["properties"]!["$schema"] = new JsonObject { ["type"] = "string" };
        (schema["allowComments"], schema["allowTrailingCommas"]) = (true, true);
        return schema.ToJsonString(Options);
    }

    private static JsonNode Annotate(JsonSchemaExporterContext context, JsonNode schema)
    {
        foreach (var attribute in context.PropertyInfo?.AttributeProvider?.GetCustomAttributes(inherit: false) ?? [])
        {
            if (attribute is DescriptionAttribute text)
                schema["description"] = text.Description;
            if (attribute is RangeAttribute range)
                (schema["minimum"], schema["maximum"]) = (Convert.ToDouble(range.Minimum), Convert.ToDouble(range.Maximum));
            if (attribute is LengthAttribute length)
                (schema["minItems"], schema["maxItems"]) = (length.MinimumLength, length.MaximumLength);
        }

        if (
            context.PropertyInfo is { IsRequired: false, Get: { } read } property
            && read(Activator.CreateInstance(property.DeclaringType)!) is ValueType value
        )
            schema["default"] = JsonSerializer.SerializeToNode(value, value.GetType(), Options);
        return schema;
    }
}
