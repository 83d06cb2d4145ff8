using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Editing;

/// <summary>Carries out one edit on a document, whole or not at all.</summary>
internal sealed partial class GraphEditor(Workspace workspace, Document document, string text)
{
    private readonly JsonText graph = new(text);

    private Scope Scope =>
        workspace.Plan(document.Path, graph.Text).Top
        ?? throw new InputException("The file is not a graph that can be read, so it cannot be edited here. Mend it in a text editor.");

    /// <summary>Gives the nodes that should be selected afterwards, or null to leave the selection.</summary>
    public static IReadOnlyList<string>? Apply(Workspace workspace, Document document, Edit edit)
    {
        var gesture = edit.Kind is "parameter" or "graphParameter" or "describe" ? $"{edit.Kind} {edit.Node} {edit.Name}" : null;
        var editor = new GraphEditor(workspace, document, document.TextBefore(gesture));
        var (scope, before) = (editor.Scope, document.Text);
        var places = Arrangement.Of(document, scope);
        var selection = editor.Carry(edit, scope, places);
        if (edit.Kind is "add" or "move" or "paste" or "duplicate" or "group" or "ungroup")
            Arrangement.Pin(editor.graph, editor.Scope, places, selection ?? [.. edit.Places.Keys]);
        document.Change(editor.graph.Text, gesture);
        if (document.Text != before)
            Workspace.Adopt(document);
        return selection;
    }

    public static void CheckName(string name, IEnumerable<string> taken)
    {
        if (name.Length == 0 || name != name.Trim() || name.AsSpan().ContainsAny("./=\\"))
            throw new InputException("A name may not be empty, or hold '.', '/', '\\' or '='.");
        if (taken.Contains(name, Spelling.AnyCase))
            throw new InputException($"There is a '{name}' already. Choose another name.");
    }

    private static Member Find(Scope scope, string node) =>
        scope.Members.GetValueOrDefault(node) ?? throw new InputException($"There is no node '{node}' any more.");

    /// <summary>A value of no known kind. It stays text unless JSON spells it just so, since text that spells a number serves as one.</summary>
    private static JToken AsTyped(string text)
    {
        try
        {
            var value = JsonText.ParseValue(text);
            var isExact = JsonText.Format(value) == text || value.ToString(Formatting.None) == text;
            return isExact && value.Type is not (JTokenType.String or JTokenType.Undefined) ? value : text;
        }
        catch (JsonReaderException)
        {
            return text;
        }
    }

    private List<string>? Carry(Edit edit, Scope scope, Dictionary<string, (double X, double Y)> places)
    {
        foreach (var node in edit.Nodes.Concat(edit.Places.Keys).Append(edit.Node).Where(node => node.Length > 0))
            Find(scope, node);
        switch (edit.Kind)
        {
            case "add":
                return [Add(edit)];
            case "replace":
                Replace(scope, edit.Node, edit.Text);
                break;
            case "move":
                foreach (var (node, place) in edit.Places)
                    graph.Place(node, place[0], place[1]);
                if (edit is { From: not null, To: not null })
                    Splice(edit.Places.Keys.Single(), edit.From, edit.To);
                break;
            case "arrange":
                foreach (var (node, (x, y)) in Arrangement.Tidy(scope))
                    graph.Place(node, x, y);
                break;
            case "connect":
                Connect(scope, edit.From!, edit.To!);
                break;
            case "rewire":
                Disconnect(scope, edit.From, new(edit.Node, edit.Name));
                if (edit.To is not null)
                    Connect(Scope, edit.From!, edit.To);
                break;
            case "delete":
                graph.RemoveNodes(edit.Nodes);
                return [];
            case "rename":
                CheckName(edit.Name, scope.Members.Keys.Where(other => other != edit.Node || other == edit.Name));
                graph.RenameNode(edit.Node, edit.Name);
                document.Places[edit.Name] = places[edit.Node];
                return [edit.Name];
            case "bypass":
                foreach (var node in edit.Nodes)
                    SetOrRemove(["nodes", node, "bypass"], edit.On ? true : null);
                break;
            case "parameter":
                SetParameter(Find(scope, edit.Node), edit.Name, edit.Text);
                break;
            case "addParameter":
                CheckName(edit.Name, graph.Keys("parameters"));
                graph.Set(["parameters", edit.Name], 0);
                break;
            case "graphParameter":
                CheckName(edit.Name, []);
                SetOrRemove(["parameters", edit.Name], edit.Text.Length > 0 ? AsTyped(edit.Text) : null);
                break;
            case "describe":
                SetOrRemove(["description"], edit.Text.Length > 0 ? edit.Text : null);
                break;
            case "assume":
                Toggle(["nodes", edit.Node, "assume"], edit.Name, edit.On, fact => Spelling.Same(fact, edit.Name));
                break;
            case "show":
                Toggle(["show"], Reference(scope, edit.From!), edit.On, shown => scope.Source(new(shown, new(""))) == edit.From);
                break;
            case "expose":
                Expose(scope, edit);
                break;
            case "paste":
                return Clipboard.Paste(workspace, graph, document.Path, edit.Text, edit.X, edit.Y);
            case "duplicate" when edit.Nodes.Count > 0:
                return Clipboard.Duplicate(graph, edit.Nodes, places);
            case "group" when edit.Nodes.Count > 0:
                return [Subgraphs.Group(workspace, graph, scope, edit.Nodes, edit.Name, places)];
            case "ungroup":
                return Subgraphs.Ungroup(workspace, graph, Find(scope, edit.Node), places[edit.Node]);
            default:
                throw new InputException($"Select what to {edit.Kind} first.");
        }

        return null;
    }

    /// <summary>Adds a node. With From and To it stands between the two, and with either alone it is wired to that port.</summary>
    private string Add(Edit edit)
    {
        var name = GraphText.FreeName(
            (workspace.Catalog.Find(edit.Text) is null ? Path.GetFileNameWithoutExtension(edit.Text) : edit.Text).Split('.')[^1],
            graph.Keys("nodes")
        );
        CheckName(name, []);
        graph.Set(["nodes", name], new JObject { ["type"] = edit.Text });
        graph.Place(name, edit.X, edit.Y);
        ListPluginOf(edit.Text);
        if (edit is { From: not null, To: not null })
            Splice(name, edit.From, edit.To);
        else if (edit.From is { } from)
            FeedFrom(from, name);
        else if (edit.To is { } to)
            FeedInto(name, to);
        return name;
    }

    private void ListPluginOf(string type)
    {
        if (workspace.Catalog.Find(type)?.Plugin is { } plugin && graph.Get("plugins", plugin.Name) is null)
            graph.Set(["plugins", plugin.Name], plugin.Manifest.Version);
    }

    /// <summary>As <c>--set NODE.type=TYPE</c>: the name and the wires stay, and the parameters go with the old type.</summary>
    private void Replace(Scope scope, string node, string type)
    {
        if (Spelling.Same(Find(scope, node).Entry.Type.Text, type))
            return;
        graph.Set(["nodes", node, "type"], type);
        graph.Remove("nodes", node, "parameters");
        ListPluginOf(type);
        var other = Find(Scope, node);
        foreach (var (from, to) in scope.Wires())
        {
            if ((from.Node == node && !other.OutputNames.Contains(from.Port)) || (to.Node == node && !other.InputNames.Contains(to.Port)))
                throw new InputException($"{type} has no port for the wire from {from} to {to}. Remove that wire first.");
        }
    }

    private void SetParameter(Member member, string name, string text)
    {
        foreach (var former in member.Node?.Description.Parameter(name)?.Formerly.Where(member.Entry.Parameters.ContainsKey) ?? [])
            graph.Prune("nodes", member.Entry.Name, "parameters", former);

        // What the declaration refuses is kept as it was typed, and shows as a problem.
        var value =
            text.Length == 0 ? null
            : text.StartsWith('$') ? text
            : member.Node?.Description.Parameter(name) is { } declared ? ParameterCheck.Read(declared, text, out _) ?? text
            : AsTyped(text);
        SetOrRemove(["nodes", member.Entry.Name, "parameters", name], value);
    }

    /// <summary>Makes a port one of the graph's own under a name, or with no name takes that back.</summary>
    private void Expose(Scope scope, Edit edit)
    {
        if (edit.Name.Length > 0)
            CheckName(edit.Name, edit.From is null ? [] : scope.File.Outputs.Keys);
        if (edit.From is { } from)
        {
            foreach (var output in scope.File.Outputs.Where(output => scope.Source(output.Value) == from))
                graph.Prune("outputs", output.Key);
            if (edit.Name.Length > 0)
                graph.Set(["outputs", edit.Name], Reference(scope, from));
            return;
        }

        Unexpose(Find(scope, edit.To!.Node), edit.To.Port);
        if (edit.Name.Length == 0)
            return;
        if (!Port(Find(scope, edit.To.Node).Inputs(), edit.To).IsMany)
            Disconnect(scope, null, edit.To);
        graph.Add(["inputs", edit.Name], edit.To.ToString());
    }

    private void Toggle(string[] list, string item, bool isOn, Func<string, bool> isSame)
    {
        var items = graph.Get(list) switch
        {
            JArray many => [.. many.Select(one => $"{one}")],
            { } one => [$"{one}"],
            null => new List<string>(),
        };
        var index = items.FindIndex(other => isSame(other));
        if (isOn && index < 0)
            graph.Add(list, item);
        else if (!isOn && index >= 0)
            graph.Remove(items.Count > 1 ? [.. list, $"{index}"] : list);
    }

    private void SetOrRemove(string[] path, JToken? value)
    {
        if (value is not null)
            graph.Set(path, value);
        else if (path is [.., "parameters", _])
            graph.Prune(path);
        else
            graph.Remove(path);
    }
}
