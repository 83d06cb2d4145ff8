using Newtonsoft.Json.Linq;
using Wavegraph.Editor.Text;
using Wavegraph.Runtime.Graphs;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Editing;

/// <summary>The paths in a graph's text, which count from its folder and so must be rewritten when nodes move to another.</summary>
internal static class FilePaths
{
    /// <summary>Spells out every path but those of shipped files, which are found from anywhere.</summary>
    public static void MakeFull(Workspace workspace, JsonText graph, string graphPath) => Rewrite(workspace, graph, graphPath, path =>
        {
            var folder = Path.GetDirectoryName(graphPath)!;
            var found = workspace.Library.Resolve(path, folder);
            return found == Path.GetFullPath(path, folder) && workspace.Folders.Holds(found) ? found
                : workspace.Library.IsShipped(path) ? path
                : found;
        });

    /// <summary>Lets the full paths that lie in the editor's folders count from a graph.</summary>
    public static void MakeRelative(Workspace workspace, JsonText graph, string graphPath) => Rewrite(workspace, graph, graphPath, path =>
        {
            if (!Path.IsPathRooted(path) || !workspace.Folders.Holds(path))
                return path;
            var relative = Path.GetRelativePath(Path.GetDirectoryName(graphPath)!, path).Replace('\\', '/');
            return relative.StartsWith('.') || Path.IsPathRooted(relative) ? relative : $"./{relative}";
        });

    private static void Rewrite(Workspace workspace, JsonText graph, string graphPath, Func<string, string> change)
    {
        var members = workspace.Plan(graphPath, graph.Text).Top?.Members.Values.ToList() ?? [];
        foreach (var place in members.SelectMany(member => PlacesIn(graph, member)).DistinctBy(place => string.Join('\n', place)).ToList())
        {
            if (graph.Get(place) is JValue { Value: string and [not '$', ..] and var path } && !Address.Is(path) && !path.Contains('\0'))
                graph.Set(place, change(path));
        }
    }

    private static IEnumerable<string[]> PlacesIn(JsonText graph, Member member)
    {
        var node = member.Entry.Name;
        if (member.Entry.Type.Text.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
            yield return ["nodes", node, "type"];
        foreach (var name in member.Entry.Parameters.Keys.Where(name => IsPath(member, name)))
        {
            string[] own = ["nodes", node, "parameters", name];
            var place = graph.ParameterAt(own) is { } used ? ["parameters", graph.ChainOf(used)[^1]] : own;
            yield return place;
            foreach (var index in graph.Keys(place))
                yield return [.. place, index];
        }
    }

    private static bool IsPath(Member member, string parameter) =>
        member.Node?.Description.Parameter(parameter)?.IsPath
        ?? member.Inner?.Members.Values.Any(child =>
            child.Entry.Parameters.Any(own => Spelling.Same($"{own.Value.Value}", $"${parameter}") && IsPath(child, own.Key))
        )
        ?? false;
}
