using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>A node with its parameters checked and its inputs traced to real outputs. Its name is a path: <c>clean/filter</c>.</summary>
internal sealed class PlannedNode(string name, NodeKind kind, Location where)
{
    public string Name { get; } = name;

    /// <summary>The name from which its random numbers follow.</summary>
    public string SeedName { get; init; } = name;

    public NodeKind Kind { get; } = kind;

    /// <summary>Its kind's, with the outputs that its parameters add.</summary>
    public NodeDescription Description { get; set; } = kind.Description;

    public Location Where { get; } = where;

    public OrderedDictionary<string, JToken> Parameters { get; } = [];

    /// <summary>The wires into each input that has any, in the order of their declaration.</summary>
    public OrderedDictionary<string, List<Wire>> Inputs { get; } = [];

    /// <summary>All wires into it, the main input's first.</summary>
    public IEnumerable<Wire> Wires => Inputs.Values.SelectMany(wires => wires);

    public HashSet<string> Assumed { get; } = [];

    /// <summary>The files and folders that its parameters name.</summary>
    public IEnumerable<string> Paths =>
        Description
            .Parameters.Where(parameter => parameter.IsPath)
            .Select(parameter => Parameters[parameter.Name])
            .SelectMany(value => value as JArray ?? Enumerable.Repeat(value, 1))
            .Select(path => path.ToString())
            .Where(path => path.Length > 0);

    /// <summary>Whether the host added it to watch a wire, and it is no part of the user's graph.</summary>
    public bool IsTap { get; init; }
}

/// <summary>An output of a planned node.</summary>
internal sealed record Wire(PlannedNode Node, PortDescription Port)
{
    /// <summary>The port type, followed back through nodes that keep it. It may still be any.</summary>
    public string Type
    {
        get
        {
            var (wire, seen) = (this, new HashSet<Wire>());
            while (wire is { Port.Type: PortDescription.Any, Node.Description.KeepsType: true } && seen.Add(wire))
                wire = wire.Node.Wires.FirstOrDefault(wire);
            return wire.Port.Type;
        }
    }

    public override string ToString() => $"{Node.Name}.{Port.Name}";
}

/// <summary>A wire under the name by which a user asked for it.</summary>
internal sealed record NamedWire(string Name, Wire Wire);

/// <summary>A graph ready to run: flat, checked, and with each node after those that feed it.</summary>
internal sealed class Plan(Catalog catalog, GraphFile? graph, Problems problems)
{
    public Catalog Catalog { get; } = catalog;

    public GraphFile? Graph { get; } = graph;

    public Problems Problems { get; } = problems;

    /// <summary>Where the shipped graphs and scenes are.</summary>
    public GraphLibrary Library { get; init; } = new(null);

    /// <summary>The graph as it was written, with its subgraphs opened.</summary>
    public Scope? Top { get; set; }

    public List<PlannedNode> Nodes { get; } = [];

    public List<NamedWire> Shown { get; } = [];

    /// <summary>Adds a node that only listens to a wire, through its main input.</summary>
    public PlannedNode Tap(Wire wire, string name, NodeKind kind)
    {
        var tap = new PlannedNode(name, kind, wire.Node.Where) { IsTap = true };
        tap.Inputs[kind.Description.Inputs[0].Name] = [wire];
        Nodes.Add(tap);
        return tap;
    }
}

/// <summary>What the user said beside the graph.</summary>
internal sealed record PlanRequest
{
    /// <summary>Each is <c>NODE.PARAMETER=VALUE</c>, or <c>PARAMETER=VALUE</c> for one of the graph's own.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    /// <summary>Settings that a file gives, by <c>NODE.PARAMETER</c> or <c>PARAMETER</c>. Those of the command line overrule them.</summary>
    public IReadOnlyList<KeyValuePair<string, Setting>> Written { get; init; } = [];

    /// <summary>Values for the parameters that declare an <see cref="ParameterAttribute.Option"/>, by its name or by <c>NODE.OPTION</c>.</summary>
    public IReadOnlyDictionary<string, string> Options { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether the graph's own inputs count as wired, as they will be where it is used as a node.</summary>
    public bool IsPart { get; init; }

    /// <summary>Wires to write to files, as <c>NODE.PORT</c>, which may reach into subgraphs.</summary>
    public IReadOnlyList<string> Saved { get; init; } = [];

    /// <summary>Splits <c>NODE=VALUE</c>. An address, or a path that exists, is a value whatever it holds.</summary>
    public static (string? Node, string Value) SplitOption(string text) =>
        text.Split('=', 2) is [[not '/', ..] node, var value] && !node.AsSpan().ContainsAny(".:\\") && !Path.Exists(text)
            ? (node.Trim(), value)
            : (null, text);
}
