using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Runtime.Planning;

/// <summary>One use of a graph file: the top graph, or a subgraph where it stands as a node.</summary>
internal sealed class Scope(GraphFile file, Member? owner)
{
    public GraphFile File { get; } = file;

    public Member? Owner { get; } = owner;

    public string Prefix => Owner is null ? "" : Owner.Name + "/";

    public OrderedDictionary<string, Setting> Parameters { get; } = new(file.Parameters, Spelling.AnyCase);

    public OrderedDictionary<string, Member> Members { get; } = new(Spelling.AnyCase);

    /// <summary>This scope and all inside it, leaving out what is bypassed.</summary>
    public IEnumerable<Scope> Active =>
        Members.Values.Where(member => !member.IsBypassed).SelectMany(member => member.Inner?.Active ?? []).Prepend(this);
}

/// <summary>An entry of a scope. It is a node, a subgraph, or neither where its type is unknown.</summary>
internal sealed class Member(Scope scope, NodeEntry entry)
{
    public Scope Scope { get; } = scope;

    public NodeEntry Entry { get; } = entry;

    public string Name { get; } = scope.Prefix + entry.Name;

    public string SeedName { get; } = $"{scope.Owner?.SeedName}/{entry.SeedName ?? entry.Name}".Trim('/');

    public bool IsBypassed { get; set; } = entry.Bypass;

    public PlannedNode? Node { get; set; }

    public Scope? Inner { get; set; }

    public bool IsKnown => Node is not null || Inner is not null;

    public IReadOnlyList<string> InputNames =>
        [.. Node?.Description.Inputs.Select(port => port.Name) ?? Inner?.File.Inputs.Keys.AsEnumerable() ?? []];

    public IReadOnlyList<string> OutputNames =>
        [.. Node?.Description.Outputs.Select(port => port.Name) ?? Inner?.File.Outputs.Keys.AsEnumerable() ?? []];

    /// <summary>The output that the node's name alone means.</summary>
    public string? MainOutput => OutputNames is [var only] ? only : OutputNames.FirstOrDefault(name => Spelling.Same(name, "out"));

    /// <summary>Whether an entry of the graph's <c>inputs</c> names this input. The node's name alone means its first.</summary>
    public bool IsTargeted(Mention target, string port) =>
        Spelling.Same(target.Parts.Node, Entry.Name)
        && Spelling.Same(target.Parts.Port ?? (InputNames is [var main, ..] ? main : null), port);

    /// <summary>The inputs of the graph that feed this input.</summary>
    public IEnumerable<string> GraphInputsOf(string port) =>
        Scope.File.Inputs.Where(input => input.Value.Any(target => IsTargeted(target, port))).Select(input => input.Key);

    /// <summary>The first of them, if any does.</summary>
    public string? GraphInputOf(string port) => GraphInputsOf(port).FirstOrDefault();
}
