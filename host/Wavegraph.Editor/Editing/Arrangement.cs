using Wavegraph.Editor.Text;
using Wavegraph.Report.Drawing;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Editor.Editing;

/// <summary>Where the nodes stand on the canvas, by their top left corners. The sizes are those of geometry.js.</summary>
internal static class Arrangement
{
    private const double LayerWidth = 236,
        Header = 46,
        Row = 22,
        Footer = 26,
        Gap = 26;

    /// <summary>The file's layout, and a tidy place for each node that it leaves out.</summary>
    public static Dictionary<string, (double X, double Y)> Of(Document document, Scope scope)
    {
        var graph = new JsonText(document.Text);
        var stated = scope.Members.Keys.ToDictionary(name => name, name => graph.PlaceOf(name));
        if (stated.Any(node => node.Value is null && !document.Places.ContainsKey(node.Key)))
        {
            foreach (var (name, place) in Tidy(scope))
                document.Places.TryAdd(name, place);
        }

        return stated.ToDictionary(node => node.Key, node => node.Value ?? document.Places[node.Key]);
    }

    public static Dictionary<string, (double X, double Y)> Tidy(Scope scope)
    {
        var wires = scope
            .Wires()
            .ToLookup(wire => scope.Members[wire.To.Node], wire => (Node: scope.Members[wire.From.Node], wire.From.Port));
        var (order, seen, walk) = (new List<Member>(), new HashSet<Member>(), new Stack<Member>(scope.Members.Values.Reverse()));
        var placed = new HashSet<Member>();
        while (walk.TryPeek(out var member))
        {
            if (seen.Add(member))
                wires[member].Select(wire => wire.Node).Where(feeder => !seen.Contains(feeder)).ToList().ForEach(walk.Push);
            else if (placed.Add(walk.Pop()))
                order.Add(member);
        }

        static double Height(Member member) => Header + Row * Math.Max(member.Inputs().Count, member.Outputs().Count) + Footer;
        return LayeredLayout
            .Of(order, member => wires[member], Height, Gap, margin: 0)
            .Where(slot => slot.Node is not null)
            .ToDictionary(slot => slot.Node!.Entry.Name, slot => (slot.Layer * LayerWidth, Math.Round(slot.Centre - slot.Breadth / 2)));
    }
}
