using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Editing;

/// <summary>A document as the page draws it. types.js describes these shapes.</summary>
internal static class GraphView
{
    /// <summary>Saving and undo are about the root, the graph from which the user has stepped into this one by way of the owners.</summary>
    public static object Of(Workspace workspace, Document document, IReadOnlyList<Owner> owners)
    {
        var root = owners is [var first, ..] ? first.Graph : document;
        var history = new History([.. root.Visited.Union([root])]);
        var plan = workspace.Plan(document);
        var places = plan.Top is null ? [] : Arrangement.Of(document, plan.Top);
        var missing = plan
            .Graph?.Plugins.Where(named => workspace.Catalog.FindPlugin(named.Key) is null)
            .Select(named => $"{named.Key} {named.Value.Text}");
        return new
        {
            document.Id,
            history.Revision,
            Name = Path.GetFileName(document.Path),
            Path = workspace.Folders.Short(document.Path),
            Description = plan.Graph?.Description ?? "",
            IsSaved = root.IsSaved && workspace.UnsavedParts((root == document ? plan : workspace.Plan(root)).Top).Count == 0,
            IsNew = !root.IsOnDisk,
            RootName = Path.GetFileName(root.Path),
            history.CanUndo,
            history.CanRedo,
            MissingPlugins = string.Join(", ", missing ?? []),
            Parameters = plan.Graph?.Parameters.Select(parameter => OwnParameter(parameter.Key, parameter.Value, owners)) ?? [],
            Nodes = plan.Top?.Members.Values.Select(member => Node(member, places[member.Entry.Name])) ?? [],
            Wires = plan.Top?.Wires().Select(wire => new { wire.From, wire.To }) ?? [],
            Problems = plan.Top is { Members.Count: 0, File.Unreadable.Count: 0 } ? [] : plan.Problems.All.Select(Problem),
        };
    }

    public static object Problem(Problem problem) =>
        new
        {
            problem.Node,
            Message = Wording.ForPage(problem is { Node: null, Where.Line: > 0 } ? problem.ToString() : problem.Message),
            problem.IsWarning,
            problem.Need,
        };

    public static object Parameter(ParameterDescription parameter) =>
        new
        {
            parameter.Name,
            parameter.Kind,
            Help = Wording.OfHelp(parameter.Help),
            parameter.Unit,
            parameter.Choices,
            parameter.IsList,
            Takes = ParameterCheck.Expectation(parameter),
            Default = parameter.IsRequired ? "required"
            : parameter.Default.Type == JTokenType.Null ? "none"
            : TextOf(parameter.Default),
        };

    public static string TextOf(JToken value) => value is JValue { Value: string text } ? text : JsonText.Format(value);

    private static object OwnParameter(string name, Setting own, IReadOnlyList<Owner> owners)
    {
        var given = GivenParameter.Find(owners, name);
        return new
        {
            Name = name,
            Value = TextOf(given?.Value ?? own.Value),
            SetIn = Path.GetFileName(given?.Graph.Path),
        };
    }

    private static object Node(Member member, (double X, double Y) place)
    {
        var (name, scope) = (member.Entry.Name, member.Scope);
        var declared = member.Node?.Description.Parameters
            ??
            [
                .. member.Inner?.File.Parameters.Select(parameter => new ParameterDescription(parameter.Key, ValueKind.Text, "")
                {
                    Default = parameter.Value.Value,
                }) ?? [],
            ];
        var values = member
            .Entry.Parameters.GroupBy(setting =>
                member.Node?.Description.CurrentNameOf(setting.Key)
                ?? Spelling.AsIn(declared.Select(parameter => parameter.Name), setting.Key)
            )
            .ToDictionary(same => same.Key, same => TextOf(same.Last().Value.Value));
        var undeclared = values
            .Keys.Except(declared.Select(parameter => parameter.Name))
            .Select(key => new ParameterDescription(key, ValueKind.Text, ""));
        return new
        {
            Name = name,
            Type = member.Node?.Description.Type ?? member.Entry.Type.Text,
            Form = member.Node is not null ? "node"
            : member.Inner is not null ? "subgraph"
            : "missing",
            Help = member.Node is { Description: var node }
                ? Wording.OfHelp($"{node.Help} {node.Remarks}".Trim())
                : member.Inner?.File.Description ?? "",
            place.X,
            place.Y,
            member.IsBypassed,
            Assume = member.Entry.Assume.Select(fact => fact.Text),
            Inputs = member
                .Inputs()
                .Select(port => new
                {
                    port.Name,
                    port.Type,
                    port.Help,
                    port.Optional,
                    port.IsMany,
                    Exposed = member.GraphInputOf(port.Name),
                }),
            Outputs = member
                .Outputs()
                .Select(port => new
                {
                    port.Name,
                    port.Type,
                    port.Help,
                    Exposed = scope.File.Outputs.FirstOrDefault(output => scope.Source(output.Value) == new PortName(name, port.Name)).Key,
                    IsShown = scope.File.Show.Exists(shown => scope.Source(shown) == new PortName(name, port.Name)),
                }),
            Parameters = declared.Concat(undeclared).Select(Parameter),
            Values = values,
        };
    }
}
