using Newtonsoft.Json.Linq;
using Wavegraph.Runtime.Declarations;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Plugins;

namespace Wavegraph.Runtime.Planning;

/// <summary>A node with its parameters checked and its inputs traced to real outputs. Its name is a path: <c>clean/filter</c>.</summary>
internal sealed class PlannedNode(string name, NodeKind kind, Location where)
{
    public string Name { get; } = name;

    public NodeKind Kind { get; } = kind;

    public NodeDescription Description => Kind.Description;

    public Location Where { get; } = where;

    public OrderedDictionary<string, JToken> Parameters { get; } = [];

    public OrderedDictionary<string, Wire> Inputs { get; } = [];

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
        tap.Inputs[kind.Description.Inputs[0].Name] = wire;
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

    /// <summary>Values for the parameters that declare an <see cref="ParameterAttribute.Option"/>.</summary>
    public IReadOnlyDictionary<string, string> Options { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether the graph's own inputs count as wired, as they will be where it is used as a node.</summary>
    public bool IsPart { get; init; }

    /// <summary>Wires to write to files, as <c>NODE.PORT</c>, which may reach into subgraphs.</summary>
    public IReadOnlyList<string> Saved { get; init; } = [];
}
