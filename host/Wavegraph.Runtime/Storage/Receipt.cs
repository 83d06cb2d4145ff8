using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Runtime.Storage;

/// <summary><c>run.json</c>: what ran, on what, and what came of it.</summary>
internal static class Receipt
{
    public const string FileName = "run.json";
    public const int FormatVersion = 2;

    /// <summary>Publishes a finished run's files with their receipt, and gives their names.</summary>
    public static IReadOnlyList<string> Publish(GraphRun run, OutputFolder folder, IReadOnlyList<string> command)
    {
        var outputs = folder.Close();
        var receipt = new JObject
        {
            ["version"] = FormatVersion,
            ["wavegraph"] = PluginManifest.CurrentSdk.ToString(3),
            ["command"] = new JArray(command),
            ["folder"] = Environment.CurrentDirectory,
            ["finished"] = DateTime.UtcNow.ToString("yyyy-MM-ddTHH:mm:ssZ"),
            ["complete"] = !run.WasCutShort,
            ["seed"] = run.Options.Seed,
            ["seconds"] = Math.Round(run.Seconds, 4),
            ["signalSeconds"] = Math.Round(run.SignalSeconds, 4),
            ["plugins"] = Plugins(run),
            ["builds"] = new JObject(run.Plugins.Select(plugin => new JProperty(plugin.Name, PluginBuild.Hash(plugin)))),
            ["shipped"] = run.Plan.Library.Folder,
            ["graph"] = ResolvedGraph(run.Plan),
            ["changes"] = new JArray(run.Changes.Select(Change)),
            ["inputs"] = new JArray(run.Inputs.Hashes().Select(input => input.ToJson())),
            ["outputs"] = new JArray(outputs.Select(output => output.ToJson())),
            ["earlier"] = new JArray(),
            ["recordings"] = new JArray(folder.Journals),
            ["nodes"] = new JObject(run.Records.Select(record => new JProperty(record.Node.Name, Node(record)))),
            ["warnings"] = Messages(run.Warnings),
            ["notes"] = Messages(run.Notes),
        };
        var graphs = run.Plan.Top?.Active.Select(scope => Path.GetFullPath(scope.File.Path)).Where(File.Exists) ?? [];
        folder.Publish(receipt, [.. run.Inputs.Paths, .. graphs], run.Plan.Nodes.Select(node => node.Name));
        return [.. outputs.Select(output => output.File.Path), FileName];
    }

    /// <summary>Findings by name. JSON has no NaN, so a figure that does not exist is null.</summary>
    public static JObject Findings(IEnumerable<Finding> findings) =>
        new(
            findings
                .DistinctBy(finding => finding.Name)
                .Where(finding => finding.Value is not double number || double.IsFinite(number))
                .Select(finding => new JProperty(
                    finding.Name,
                    finding.Value switch
                    {
                        double number when double.IsInteger(number) && Math.Abs(number) < 1e15 => (long)number,
                        var other => other,
                    }
                ))
        );

    /// <summary>The graph with its subgraphs opened and every parameter filled in. It has the savers of wires, and not the host's probes.</summary>
    public static JObject ResolvedGraph(Plan plan) =>
        new()
        {
            ["version"] = GraphFile.FormatVersion,
            ["description"] = plan.Graph?.Description,
            ["nodes"] = new JObject(
                plan.Nodes.Where(node => !node.IsTap || node.Kind.Plugin is not null)
                    .Select(node => new JProperty(node.Name, ResolvedNode(node)))
            ),
            ["show"] = new JArray(plan.Shown.Select(shown => shown.Wire.ToString())),
        };

    private static JObject Plugins(GraphRun run) => new(run.Plugins.Select(plugin => new JProperty(plugin.Name, plugin.Manifest.Version)));

    private static JObject ResolvedNode(PlannedNode node) =>
        new()
        {
            ["type"] = node.Description.Type,
            ["inputs"] = new JObject(
                node.Inputs.Select(input => new JProperty(
                    input.Key,
                    input.Value is [var only] ? $"{only}" : input.Value.Select(wire => $"{wire}")
                ))
            ),
            ["parameters"] = new JObject(node.Parameters.Select(parameter => new JProperty(parameter.Key, parameter.Value))),
            ["seedName"] = node.SeedName,
            ["assume"] = new JArray(node.Assumed.Order(StringComparer.Ordinal)),
        };

    private static JObject Node(NodeRecord record) =>
        new()
        {
            ["seconds"] = Math.Round(record.Seconds, 6),
            ["received"] = record.Received,
            ["sent"] = record.Sent,
            ["dropped"] = record.Dropped,
            ["mostWaiting"] = record.MostWaiting,
            ["counts"] = new JObject(record.Counts.Select(count => new JProperty(count.Key, count.Value))),
            ["findings"] = Findings(record.Findings),
        };

    private static JObject Change(ParameterChange change) =>
        new()
        {
            ["signalSeconds"] = Math.Round(change.Seconds, 4),
            ["after"] = new JObject(change.Position.Select(wire => new JProperty(wire.Key, wire.Value))),
            ["parameters"] = new JObject(change.Parameters.Select(node => new JProperty(node.Key, node.Value))),
        };

    private static JArray Messages(IEnumerable<NodeMessage> messages) =>
        new(messages.Select(message => new JObject { ["node"] = message.Node, ["text"] = message.Text }));
}
