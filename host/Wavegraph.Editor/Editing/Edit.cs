namespace Wavegraph.Editor.Editing;

/// <summary>A port of a node in the graph that is being edited.</summary>
internal sealed record PortName(string Node, string Port)
{
    public override string ToString() => $"{Node}.{Port}";
}

/// <summary>One change to a graph, as the page asks for it. <see cref="GraphEditor"/> says which members each kind uses.</summary>
internal sealed record Edit(string Kind)
{
    public string Node { get; init; } = "";

    public IReadOnlyList<string> Nodes { get; init; } = [];

    public string Name { get; init; } = "";

    /// <summary>What the user typed or pasted. Empty means none, or the default.</summary>
    public string Text { get; init; } = "";

    public PortName? From { get; init; }

    public PortName? To { get; init; }

    public double X { get; init; }

    public double Y { get; init; }

    public bool On { get; init; }

    public IReadOnlyDictionary<string, double[]> Places { get; init; } = new Dictionary<string, double[]>();
}
