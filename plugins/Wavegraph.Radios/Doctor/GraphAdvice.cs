namespace Wavegraph.Radios.Doctor;

/// <summary>Which installed graphs an input can feed, and what the others miss, by their own declared needs.</summary>
internal static class GraphAdvice
{
    public static void Report(IReadOnlyDictionary<string, Trait> traits, NodeContext context)
    {
        var byMissing = context.Graphs.ToLookup(graph => string.Join("; ", Missing(graph, traits)), graph => graph.Graph);
        context.Report("canFeed", string.Join(", ", byMissing[""]));
        context.Report(
            "cannotFeed",
            string.Join('\n', from alike in byMissing where alike.Key != "" select $"{string.Join(", ", alike)}: needs {alike.Key}")
        );
    }

    private static IEnumerable<string> Missing(GraphNeeds graph, IReadOnlyDictionary<string, Trait> traits)
    {
        foreach (var (name, least) in graph.Least)
        {
            if (!traits.TryGetValue(name, out var trait))
                yield return $"'{name}', which is no known need. {Words.Suggest(name, traits.Keys)}";
            else if (trait.Value < least)
                yield return trait.Need(least);
        }
    }
}
