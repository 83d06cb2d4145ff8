using System.Text;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Report.Drawing;

/// <summary>The graph as boxes in layers from the top down. A wire that skips a layer keeps a lane of its own through it.</summary>
internal static class GraphDiagram
{
    private const double BoxWidth = 196, BoxHeight = 38, LaneWidth = 6, Gap = 14, LayerHeight = 64, Margin = 8;
    private const int MostNodes = 150, MostLetters = 34;

    public static string? Draw(IEnumerable<PlannedNode> planned)
    {
        var nodes = planned.Where(node => !node.IsTap).ToList();
        if (nodes.Count is 0 or > MostNodes)
            return null;
        var slots = Lay(nodes);
        var layers = slots.GroupBy(slot => slot.Layer).OrderBy(layer => layer.Key).ToList();
        foreach (var layer in layers)
            Place([.. layer.OrderBy(slot => slot.Wanted).ThenBy(slot => slot.Node is null)]);

        var left = slots.Min(slot => slot.X - slot.Width / 2) - Margin;
        slots.ForEach(slot => slot.X -= left);
        var svg = new StringBuilder();
        foreach (var slot in slots)
            Wires(svg, slot);
        foreach (var slot in slots.Where(slot => slot.Node is not null))
            Box(svg, slot);
        return Svg.Document(Math.Ceiling(slots.Max(slot => slot.X + slot.Width / 2) + Margin), 2 * Margin + (layers.Count - 1) * LayerHeight + BoxHeight, svg.ToString());
    }

    private static List<Slot> Lay(List<PlannedNode> nodes)
    {
        var (boxes, lanes) = (new Dictionary<PlannedNode, Slot>(), new Dictionary<(Wire, int), Slot>());
        Slot Carrier(Wire wire, int layer) => boxes[wire.Node].Layer == layer ? boxes[wire.Node]
            : lanes.TryGetValue((wire, layer), out var lane) ? lane
            : lanes[(wire, layer)] = new(null, layer, [Carrier(wire, layer - 1)]);

        foreach (var node in nodes)
        {
            var layer = node.Inputs.Values.Select(wire => boxes[wire.Node].Layer + 1).DefaultIfEmpty(0).Max();
            boxes[node] = new(node, layer, [.. node.Inputs.Values.Select(wire => Carrier(wire, layer - 1))]);
        }

        return [.. boxes.Values, .. lanes.Values];
    }

    /// <summary>Puts each slot under its feeders as far as its neighbours allow, keeping the boxes as a whole in place.</summary>
    private static void Place(List<Slot> layer)
    {
        var edge = double.NegativeInfinity;
        foreach (var slot in layer)
        {
            slot.X = Math.Max(slot.Wanted, edge + Gap + slot.Width / 2);
            edge = slot.X + slot.Width / 2;
        }

        var shift = layer.Where(slot => slot.Node is not null).Average(slot => slot.X - slot.Wanted);
        layer.ForEach(slot => slot.X -= shift);
    }

    private static void Wires(StringBuilder svg, Slot slot)
    {
        foreach (var feeder in slot.Feeders)
        {
            var (from, to) = (feeder.Top + BoxHeight, slot.Top);
            svg.Append($"""<path d="M{feeder.X:0.#} {from}C{feeder.X:0.#} {from + 16} {slot.X:0.#} {to - 18} {slot.X:0.#} {to - 3}v{(slot.Node is null ? BoxHeight + 3 : 0)}" """)
                .Append($"""fill="none" stroke="{Plot.Hex(Plot.Muted)}" stroke-width="1.2"/>""");
        }

        if (slot is { Node: not null, Feeders.Count: > 0 })
            svg.Append($"""<path d="M{slot.X:0.#} {slot.Top}l-4 -6h8z" fill="{Plot.Hex(Plot.Muted)}"/>""");
    }

    private static void Box(StringBuilder svg, Slot slot) => svg
        .Append($"""<rect x="{slot.X - BoxWidth / 2:0.#}" y="{slot.Top}" width="{BoxWidth}" height="{BoxHeight}" rx="6" fill="#f1f7fb" stroke="{Plot.Hex(Plot.Colour(0))}"/>""")
        .Append(Svg.Text(slot.X, slot.Top + 16, slot.Node!.Name, MostLetters - 6, $"""text-anchor="middle" font-weight="bold" fill="{Plot.Hex(Plot.Ink)}" """))
        .Append(Svg.Text(slot.X, slot.Top + 30, slot.Node.Description.Type, MostLetters, """text-anchor="middle" font-size="11" fill="#52606d" """));

    /// <summary>A node's box, or with no node a wire's lane.</summary>
    private sealed class Slot(PlannedNode? node, int layer, IReadOnlyList<Slot> feeders)
    {
        public PlannedNode? Node => node;

        public int Layer => layer;

        public IReadOnlyList<Slot> Feeders => feeders;

        public double X { get; set; }

        public double Top => Margin + layer * LayerHeight;

        public double Width => node is null ? LaneWidth : BoxWidth;

        public double Wanted => feeders.Count > 0 ? feeders.Average(feeder => feeder.X) : 0;
    }
}
