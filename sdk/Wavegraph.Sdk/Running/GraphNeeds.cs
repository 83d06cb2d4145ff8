namespace Wavegraph;

/// <summary>What a graph needs of its input, as its file says under <c>needs</c>.</summary>
/// <param name="Graph">The graph's name.</param>
/// <param name="Least">The least of each trait that will do, in the file's order. True is 1.</param>
public sealed record GraphNeeds(string Graph, IReadOnlyList<KeyValuePair<string, double>> Least);
