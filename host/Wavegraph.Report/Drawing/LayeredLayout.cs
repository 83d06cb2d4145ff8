namespace Wavegraph.Report.Drawing;

/// <summary>A node's place in its layer, or with no node a lane that a wire keeps through that layer.</summary>
internal sealed class Slot<T>(T? node, int layer, double breadth, IReadOnlyList<Slot<T>> feeders)
    where T : class
{
    public T? Node => node;

    public int Layer => layer;

    public double Breadth => breadth;

    public IReadOnlyList<Slot<T>> Feeders => feeders;

    public double Centre { get; set; }

    public double Wanted => feeders.Count > 0 ? feeders.Average(feeder => feeder.Centre) : 0;
}

/// <summary>Puts each node one layer past its furthest feeder, and as nearly in line with its feeders as its neighbours allow.</summary>
internal static class LayeredLayout
{
    private const double LaneBreadth = 6;

    /// <summary>The nodes come after those that feed them. A wire from a later one, as in a cycle, is ignored.</summary>
    public static List<Slot<T>> Of<T>(
        IEnumerable<T> nodes,
        Func<T, IEnumerable<(T Node, string Port)>> wiresInto,
        Func<T, double> breadth,
        double gap,
        double margin
    )
        where T : class
    {
        var (boxes, lanes) = (new Dictionary<T, Slot<T>>(), new Dictionary<(T, string, int), Slot<T>>());
        Slot<T> Carrier(T from, string port, int layer)
        {
            var slot = boxes[from];
            while (slot.Layer < layer)
                slot = lanes.TryGetValue((from, port, slot.Layer + 1), out var lane)
                    ? lane
                    : lanes[(from, port, slot.Layer + 1)] = new(null, slot.Layer + 1, LaneBreadth, [slot]);
            return slot;
        }

        foreach (var node in nodes)
        {
            var wires = wiresInto(node).Where(wire => boxes.ContainsKey(wire.Node)).ToList();
            var layer = wires.Select(wire => boxes[wire.Node].Layer + 1).DefaultIfEmpty(0).Max();
            boxes[node] = new(node, layer, breadth(node), [.. wires.Select(wire => Carrier(wire.Node, wire.Port, layer - 1))]);
        }

        List<Slot<T>> slots = [.. boxes.Values, .. lanes.Values];
        foreach (var layer in slots.GroupBy(slot => slot.Layer).OrderBy(layer => layer.Key))
            Place([.. layer.OrderBy(slot => slot.Wanted).ThenBy(slot => slot.Node is null)], gap);
        var edge = slots.Select(slot => slot.Centre - slot.Breadth / 2).DefaultIfEmpty().Min() - margin;
        slots.ForEach(slot => slot.Centre -= edge);
        return slots;
    }

    private static void Place<T>(List<Slot<T>> layer, double gap)
        where T : class
    {
        var edge = double.NegativeInfinity;
        foreach (var slot in layer)
        {
            slot.Centre = Math.Max(slot.Wanted, edge + gap + slot.Breadth / 2);
            edge = slot.Centre + slot.Breadth / 2;
        }

        // Making room pushed them all one way.
        var shift = layer.Where(slot => slot.Node is not null).Average(slot => slot.Centre - slot.Wanted);
        layer.ForEach(slot => slot.Centre -= shift);
    }
}
