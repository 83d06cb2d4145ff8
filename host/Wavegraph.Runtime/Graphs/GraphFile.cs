using Newtonsoft.Json.Linq;

namespace Wavegraph.Runtime.Graphs;

/// <summary>A name or a reference, and where it was written.</summary>
internal sealed record Mention(string Text, Location Where)
{
    /// <summary>The parts of <c>NODE.PORT</c>, or of <c>NODE</c> alone.</summary>
    public (string Node, string? Port) Parts => Text.Split('.', 2) is [var node, var port] ? (node, port) : (Text, null);
}

/// <summary>A value, where it was written, and the folder that a relative path in it counts from.</summary>
internal sealed record Setting(JToken Value, Location Where, string Folder);

/// <summary>One entry of a graph's <c>nodes</c>.</summary>
internal sealed record NodeEntry(string Name, Location Where, Mention Type)
{
    /// <summary>The wires into each input.</summary>
    public OrderedDictionary<string, List<Mention>> Inputs { get; init; } = new(Spelling.AnyCase);

    public OrderedDictionary<string, Setting> Parameters { get; } = new(Spelling.AnyCase);

    public List<Mention> Assume { get; } = [];

    public bool Bypass { get; set; }

    /// <summary>What stands for its name where seeds are made, so that moving it into or out of a subgraph changes no result.</summary>
    public string? SeedName { get; set; }
}

/// <summary>A graph as its file has it, with nothing resolved.</summary>
internal sealed class GraphFile(string path)
{
    public const int FormatVersion = 1;

    public string Path { get; } = path;

    public string Folder => System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(Path))!;

    public string Description { get; set; } = "";

    /// <summary>Null where the graph does not say.</summary>
    public IReadOnlyList<KeyValuePair<string, double>>? Needs { get; set; }

    public OrderedDictionary<string, Mention> Plugins { get; } = new(Spelling.AnyCase);

    public OrderedDictionary<string, Setting> Parameters { get; } = new(Spelling.AnyCase);

    public OrderedDictionary<string, NodeEntry> Nodes { get; } = new(Spelling.AnyCase);

    /// <summary>Nodes too broken to read, whose mentions elsewhere should not be reported as well.</summary>
    public HashSet<string> Unreadable { get; } = new(Spelling.AnyCase);

    /// <summary>For a graph used as a node: the inner ports that each of its inputs feeds.</summary>
    public OrderedDictionary<string, List<Mention>> Inputs { get; } = new(Spelling.AnyCase);

    public OrderedDictionary<string, Mention> Outputs { get; } = new(Spelling.AnyCase);

    public List<Mention> Show { get; } = [];
}
