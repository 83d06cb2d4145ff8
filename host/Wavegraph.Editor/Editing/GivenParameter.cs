using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;

namespace Wavegraph.Editor.Editing;

/// <summary>Where a subgraph's parameter really gets its value, when a graph around it overrules the subgraph's own.</summary>
/// <param name="Graph">The graph that sets it.</param>
/// <param name="Edit">The edit that changes it there, but for its text.</param>
/// <param name="Value">The value.</param>
internal sealed record GivenParameter(Document Graph, Edit Edit, JToken Value)
{
    /// <param name="owners">The way to the subgraph, from the graph that runs.</param>
    /// <param name="name">The subgraph's parameter.</param>
    public static GivenParameter? Find(IReadOnlyList<Owner> owners, string name)
    {
        if (owners is not [.., var (document, node)])
            return null;
        var graph = new JsonText(document.Text);
        string[] own = ["nodes", node, "parameters", name];
        if (graph.ParameterAt(own) is { } outer && graph.Get("parameters", outer) is { } shared)
            return Find([.. owners.SkipLast(1)], outer) ?? new(document, new("graphParameter") { Name = outer }, shared);
        return graph.Get(own) is { } value ? new(document, new("parameter") { Node = node, Name = name }, value) : null;
    }
}
