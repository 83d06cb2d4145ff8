using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Tests.Graphs;

public class NodeReferenceTests
{
    [Fact]
    public void The_node_reference_is_current()
    {
        var nodes = new Catalog([Path.Combine(Command.ToolFolder, "plugins")]).Kinds.Select(kind => kind.Description).ToList();
        string[] parts =
        [
            "<!-- Generated from the nodes' declarations. Change those, and run the tests with WAVEGRAPH_UPDATE=1. -->",
            "# Node reference",
            "`wavegraph nodes TYPE` prints the same, also for the plugins that you have installed. A port needs, gives or lacks\n"
                + "[facts of the signal](graphs.md#what-is-true-of-the-signal).",
            Table(["node", "does"], nodes.Select(node => new[] { $"[`{node.Type}`](#{node.Type.Replace(".", "")})", Prose(node.Help) })),
            .. nodes.SelectMany(Section),
        ];

        Generated.IsCurrent("docs/node-reference.md", string.Join("\n\n", parts.Where(part => part.Length > 0)));
    }

    private static string[] Section(NodeDescription node) =>
        [
            $"## {node.Type}",
            Prose($"{node.Help} {node.Remarks}".Trim()) + Listed("Formerly", node.Formerly),
            Table(
                ["port", "direction", "type", "meaning"],
                [.. node.Inputs.Select(port => Row(port, "input")), .. node.Outputs.Select(port => Row(port, "output"))]
            ),
            Table(["parameter", "default", "takes", "meaning"], node.Parameters.Select(Row)),
        ];

    private static string[] Row(PortDescription port, string direction) =>
        [
            $"`{port.Name}`",
            direction + (port.IsMany ? ", any number" : "") + (port.Optional ? ", optional" : ""),
            port.Type,
            Prose(port.Help) + Listed("Needs", port.Needs) + Listed("Gives", port.Gives) + Listed("Lacks", port.Lacks),
        ];

    private static string[] Row(ParameterDescription parameter) =>
        [
            $"`{parameter.Name}`",
            parameter.IsRequired ? "required"
            : parameter.Default.Type == JTokenType.Null ? "none"
            : $"`{parameter.Default.ToString(Formatting.None)}`",
            Prose(ParameterCheck.Expectation(parameter)),
            Prose(parameter.Help) + Listed("Formerly", parameter.Formerly),
        ];

    private static string Listed(string verb, IReadOnlyList<string> names) =>
        names.Count > 0 ? $" {verb} `{string.Join("`, `", names)}`." : "";

    private static string Prose(string text) =>
        string.Concat(text.Select(letter => @"\|*_<`".Contains(letter) ? $@"\{letter}" : $"{letter}"));

    private static string Table(string[] titles, IEnumerable<string[]> rows)
    {
        string[][] lines = [titles, [.. titles.Select(_ => "---")], .. rows];
        return lines.Length > 2 ? string.Join('\n', lines.Select(cells => $"| {string.Join(" | ", cells)} |")) : "";
    }
}
