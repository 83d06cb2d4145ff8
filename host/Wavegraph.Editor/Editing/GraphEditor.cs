using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Editing;

/// <summary>Carries out one edit on a document, whole or not at all.</summary>
internal sealed class GraphEditor(Workspace workspace, Document document)
{
    private readonly JsonText graph = new(document.Text);

    private Scope Scope =>
        workspace.Plan(document.Path, graph.Text).Top
        ?? throw new InputException("The file is not a graph that can be read, so it cannot be edited here. Mend it in a text editor.");

    /// <summary>Gives the nodes that should be selected afterwards, or null to leave the selection.</summary>
    public static IReadOnlyList<string>? Apply(Workspace workspace, Document document, Edit edit)
    {
        var editor = new GraphEditor(workspace, document);
        var selection = editor.Carry(edit, editor.Scope);
        document.Change(
            editor.graph.Text,
            edit.Kind is "parameter" or "graphParameter" or "describe" ? $"{edit.Kind} {edit.Node} {edit.Name}" : null
        );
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

    private List<string>? Carry(Edit edit, Scope scope)
    {
        foreach (var node in edit.Nodes.Concat(edit.Places.Keys).Append(edit.Node).Where(node => node.Length > 0))
            Find(scope, node);
        var places = Arrangement.Of(document, scope);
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
                if (edit.To is not null)
                    Splice(edit.Places.Keys.Single(), edit.To);
                break;
            case "arrange":
                foreach (var (node, (x, y)) in Arrangement.Tidy(scope))
                    graph.Place(node, x, y);
                break;
            case "connect":
                Connect(scope, edit.From!, edit.To!);
                break;
            case "rewire":
                graph.Prune("nodes", edit.Node, "inputs", edit.Name);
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
                return Clipboard.Paste(graph, edit.Text, edit.X, edit.Y);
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

    private static string Reference(Scope scope, PortName from) =>
        Find(scope, from.Node).MainOutput == from.Port ? from.Node : from.ToString();

    /// <summary>Adds a node. With From and To it is spliced into that wire, and with either alone it is wired to that port.</summary>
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
        if (edit is { From: not null, To: { } wire })
            Splice(name, wire);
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

    private void Splice(string node, PortName into)
    {
        var from = Scope.Wires().FirstOrDefault(wire => wire.To == into).From
            ?? throw new InputException($"Nothing is wired to {into} any more.");
        FeedFrom(from, node);
        FeedInto(node, into);
    }

    private void FeedFrom(PortName from, string node)
    {
        var scope = Scope;
        var type = TypeOf(Find(scope, from.Node).Outputs(), from);
        Connect(
            scope,
            from,
            new(node, Fitting(Find(scope, node).Inputs(), type) ?? throw new InputException($"'{node}' has no input that takes {type}."))
        );
    }

    private void FeedInto(string node, PortName to)
    {
        var scope = Scope;
        var type = TypeOf(Find(scope, to.Node).Inputs(), to);
        Connect(
            scope,
            new(node, Fitting(Find(scope, node).Outputs(), type) ?? throw new InputException($"'{node}' has no output that gives {type}.")),
            to
        );
    }

    private static string? Fitting(List<PortDescription> ports, string type) =>
        (ports.Find(port => port.Type == type) ?? ports.Find(port => PortDescription.Fit(port.Type, type)))?.Name;

    private static string TypeOf(List<PortDescription> ports, PortName name) =>
        ports.Find(port => port.Name == name.Port)?.Type ?? throw new InputException($"There is no port {name}.");

    private void Connect(Scope scope, PortName from, PortName to)
    {
        var (gives, takes) = (TypeOf(Find(scope, from.Node).Outputs(), from), TypeOf(Find(scope, to.Node).Inputs(), to));
        if (!PortDescription.Fit(gives, takes))
            throw new InputException($"{to} takes {takes}, and {from} gives {gives}.");
        var (after, readers) = (new List<string> { to.Node }, scope.Wires().ToLookup(wire => wire.From.Node, wire => wire.To.Node));
        for (var i = 0; i < after.Count; i++)
            after.AddRange(readers[after[i]].Except(after).ToList());
        if (after.Contains(from.Node))
            throw new InputException($"A wire from {from} to {to} would make a cycle.");
        Unexpose(Find(scope, to.Node), to.Port);
        graph.Set(["nodes", to.Node, "inputs", to.Port], Reference(scope, from));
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
        graph.Prune("nodes", edit.To.Node, "inputs", edit.To.Port);
        graph.Add(["inputs", edit.Name], edit.To.ToString());
    }

    private void Unexpose(Member member, string port)
    {
        foreach (
            var (path, _) in graph
                .References()
                .Where(reference => reference.Path[0] == "inputs" && member.IsTargeted(new(reference.Text, new("")), port))
        )
            graph.RemoveReference(path);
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
