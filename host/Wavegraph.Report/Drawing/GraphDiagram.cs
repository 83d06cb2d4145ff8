using System.Text;
using Wavegraph.Runtime.Planning;
using Slot = Wavegraph.Report.Drawing.Slot<Wavegraph.Runtime.Planning.PlannedNode>;

namespace Wavegraph.Report.Drawing;

/// <summary>The graph as boxes in layers from the top down.</summary>
internal static class GraphDiagram
{
    private const double BoxWidth = 196,
        BoxHeight = 38,
        Gap = 14,
        LayerHeight = 64,
        Margin = 8;
    private const int MostNodes = 150,
        MostLetters = 34;

    public static string? Draw(IEnumerable<PlannedNode> planned)
    {
        var nodes = planned.Where(node => !node.IsTap).ToList();
        if (nodes.Count is 0 or > MostNodes)
            return null;
        var slots = LayeredLayout.Of(nodes, node => node.Wires.Select(wire => (wire.Node, wire.Port.Name)), _ => BoxWidth, Gap, Margin);
        var svg = new StringBuilder();
        foreach (var slot in slots)
            Wires(svg, slot);
        foreach (var slot in slots.Where(slot => slot.Node is not null))
            Box(svg, slot);
        return Svg.Document(
            Math.Ceiling(slots.Max(slot => slot.Centre + slot.Breadth / 2) + Margin),
            slots.Max(Top) + BoxHeight + Margin,
            svg.ToString()
        );
    }

    private static double Top(Slot slot) => Margin + slot.Layer * LayerHeight;

    private static void Wires(StringBuilder svg, Slot slot)
    {
        foreach (var feeder in slot.Feeders)
        {
            var (from, to) = (Top(feeder) + BoxHeight, Top(slot));
            svg.Append(
                    $"""<path d="M{feeder.Centre:0.#} {from}C{feeder.Centre:0.#} {from + 16} {slot.Centre:0.#} {to - 18} {slot.Centre:0.#} {to - 3}v{(slot.Node is null ? BoxHeight + 3 : 0)}" """
                )
                .Append($"""fill="none" stroke="{Plot.Hex(Plot.Muted)}" stroke-width="1.2"/>""");
        }

        if (slot is { Node: not null, Feeders.Count: > 0 })
            svg.Append($"""<path d="M{slot.Centre:0.#} {Top(slot)}l-4 -6h8z" fill="{Plot.Hex(Plot.Muted)}"/>""");
    }

    private static void Box(StringBuilder svg, Slot slot) =>
        svg.Append(
                $"""<rect x="{slot.Centre - BoxWidth / 2:0.#}" y="{Top(slot)}" width="{BoxWidth}" height="{BoxHeight}" rx="6" fill="#f1f7fb" stroke="{Plot.Hex(Plot.Colour(0))}"/>"""
            )
            .Append(
                Svg.Text(
                    slot.Centre,
                    Top(slot) + 16,
                    slot.Node!.Name,
                    MostLetters - 6,
                    $"""text-anchor="middle" font-weight="bold" fill="{Plot.Hex(Plot.Ink)}" """
                )
            )
            .Append(
                Svg.Text(
                    slot.Centre,
                    Top(slot) + 30,
                    slot.Node.Description.Type,
                    MostLetters,
                    """text-anchor="middle" font-size="11" fill="#52606d" """
                )
            );
}
