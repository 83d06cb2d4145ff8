using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;
using Wavegraph.Runtime.Storage;

namespace Wavegraph.Editor.Rooms;

/// <summary>Asks the shipped graph <c>commands/place</c> what error a graph can expect at a site, and where its radios would do better.</summary>
internal static class Placement
{
    private static readonly string[] Antennas = ["transmitters", "receivers"];

    /// <summary>The scene that a graph runs on when it is given no input.</summary>
    public static string? ExampleOf(Plan graph) =>
        graph
            .Nodes.Select(node => node.Parameters.GetValueOrDefault("example")?.ToString())
            .FirstOrDefault(path => path is { Length: > 0 });

    /// <summary>The findings about a site, or with none about that of the graph's example.</summary>
    public static List<Finding> Ask(Plan graph, string? site, bool suggests, Action<NodeMessage>? onWarning = null)
    {
        KeyValuePair<string, Setting> Given(string name, JToken? value) =>
            new($"place.{name}", new(value ?? JValue.CreateNull(), new("place"), Environment.CurrentDirectory));
        var request = new PlanRequest
        {
            Written =
            [
                Given("nodes", new JArray(graph.Nodes.Select(node => node.Description.Type).Distinct())),
                Given(site is null ? "scene" : "site", site ?? ExampleOf(graph)),
                Given("suggest", suggests),
            ],
        };
        var plan = new Planner(graph.Catalog, graph.Library).PlanFile(graph.Library.Shipped("commands/place"), request);
        using var run = new GraphRun(plan, new() { OnWarning = onWarning });
        run.Open();
        return [.. run.Findings];
    }

    /// <summary>The findings as one object. The map and the places are JSON themselves, and the plan is only for a terminal.</summary>
    public static JObject ToJson(IEnumerable<Finding> findings)
    {
        var json = Receipt.Findings(findings.Where(finding => finding.Name != "plan"));
        foreach (var name in Antennas.Append("map").Where(json.ContainsKey))
            json[name] = new JRaw($"{json[name]}");
        return json;
    }

    /// <summary>The changes that put a site's antennas where the findings suggest. There are none where no better places were found.</summary>
    public static List<RoomChange> Moves(IEnumerable<Finding> findings) =>
        [
            .. from finding in findings
            where Antennas.Contains(finding.Name)
            select new RoomChange([finding.Name], JsonText.ParseValue(finding.Text), Adds: false, IsWalk: false),
        ];
}
