using Newtonsoft.Json;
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
    public const int FormatVersion = 1;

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
            ["shipped"] = run.Plan.ShippedFolder,
            ["graph"] = ResolvedGraph(run.Plan),
            ["inputs"] = Files(run.Inputs.Hashes()),
            ["outputs"] = Files(outputs),
            ["nodes"] = new JObject(run.Records.Select(record => new JProperty(record.Node.Name, Node(record)))),
            ["warnings"] = Messages(run.Warnings),
            ["notes"] = Messages(run.Notes),
        };
        var graphs = run.Plan.Top?.Active.Select(scope => Path.GetFullPath(scope.File.Path)).Where(File.Exists) ?? [];
        folder.Publish(receipt + "\n", [.. run.Inputs.Paths, .. graphs]);
        return [.. outputs.Select(output => output.Path), FileName];
    }

    /// <summary>Findings by name. JSON has no NaN, so a figure that does not exist is null.</summary>
    public static JObject Findings(IEnumerable<Finding> findings) =>
        new(
            findings
                .DistinctBy(finding => finding.Name)
                .Select(finding => new JProperty(
                    finding.Name,
                    finding.Value switch
                    {
                        double number when !double.IsFinite(number) => null,
                        double number when double.IsInteger(number) && Math.Abs(number) < 1e15 => (long)number,
                        var other => other,
                    }
                ))
        );

    /// <summary>An earlier run's outputs that would mislead beside a later run's. Saved wires are kept, to be read again.</summary>
    public static List<FileHash> OutputsThatGoStale(string path)
    {
        try
        {
            var outputs = File.Exists(path) ? JObject.Parse(File.ReadAllText(path))["outputs"] as JArray : null;
            return
            [
                .. from output in outputs?.OfType<JObject>() ?? []
                let name = output["path"]?.ToString() ?? ""
                where name == Path.GetFileName(name) && !name.EndsWith(".npz", StringComparison.Ordinal)
                select new FileHash(name, (output["bytes"] as JValue)?.Value as long? ?? -1, output["xxh128"]?.ToString() ?? ""),
            ];
        }
        catch (JsonException)
        {
            return [];
        }
    }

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
            ["inputs"] = new JObject(node.Inputs.Select(input => new JProperty(input.Key, input.Value.ToString()))),
            ["parameters"] = new JObject(node.Parameters.Select(parameter => new JProperty(parameter.Key, parameter.Value))),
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

    private static JArray Files(IEnumerable<FileHash> files) =>
        new(
            files.Select(file => new JObject
            {
                ["path"] = file.Path,
                ["bytes"] = file.Bytes,
                ["xxh128"] = file.Hash,
            })
        );

    private static JArray Messages(IEnumerable<NodeMessage> messages) =>
        new(messages.Select(message => new JObject { ["node"] = message.Node, ["text"] = message.Text }));
}
