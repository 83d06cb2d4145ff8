using Wavegraph.Runtime.Graphs;

namespace Wavegraph.Runtime.Planning;

internal static class RunningOrder
{
    /// <summary>Each node after those that feed it, and otherwise as written. Cycles are reported, and their nodes left out.</summary>
    public static List<PlannedNode> Of(IReadOnlyList<PlannedNode> nodes, Problems problems)
    {
        var position = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var readers = nodes
            .SelectMany(node => node.Wires.Select(wire => (wire.Node, Reader: node)))
            .ToLookup(pair => pair.Node, pair => pair.Reader);
        var waiting = nodes.ToDictionary(node => node, node => node.Wires.Count());
        var ready = new SortedSet<int>(nodes.Where(node => node.Inputs.Count == 0).Select(node => position[node]));
        var order = new List<PlannedNode>();
        while (ready.Count > 0)
        {
            var next = nodes[ready.Min];
            ready.Remove(ready.Min);
            order.Add(next);
            foreach (var reader in readers[next])
            {
                if (--waiting[reader] == 0)
                    ready.Add(position[reader]);
            }
        }

        ReportCycles([.. nodes.Where(node => waiting[node] > 0)], problems);
        return order;
    }

    // Every node that is stuck has a stuck feeder, so walking upstream must come round.
    private static void ReportCycles(HashSet<PlannedNode> stuck, Problems problems)
    {
        var seen = new HashSet<PlannedNode>();
        foreach (var start in stuck)
        {
            var walk = new List<PlannedNode>();
            var node = start;
            for (; seen.Add(node); node = node.Wires.First(wire => stuck.Contains(wire.Node)).Node)
                walk.Add(node);
            if (walk.IndexOf(node) is >= 0 and var first)
            {
                var names = walk.Skip(first).Append(node).Reverse().Select(step => step.Name);
                problems.Add(node.Where, node.Name, $"The wires make a cycle: {string.Join(" -> ", names)}. Remove one of them.");
            }
        }
    }
}
