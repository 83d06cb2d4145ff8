using Wavegraph.Editor.Text;
using Wavegraph.Report.Drawing;
using Wavegraph.Runtime.Planning;
using Places = System.Collections.Generic.Dictionary<string, (double X, double Y)>;

namespace Wavegraph.Editor.Editing;

/// <summary>Where the nodes stand on the canvas, by their top left corners. None covers another. The sizes are those of geometry.js.</summary>
internal static class Arrangement
{
    public const double Width = 184;

    private const double LayerWidth = 244,
        Header = 46,
        Row = 22,
        Footer = 26,
        Gap = 22,
        BandGap = 56,
        Clearance = 12;

    // The canvas of a small screen, between what it is before a run and after.
    private const double Aspect = 1.3;

    public static double HeightOf(Member member) => Header + Row * Math.Max(member.Inputs().Count, member.Outputs().Count) + Footer;

    /// <summary>The file's layout, and a tidy place for each node that it leaves out. One that would be covered steps aside.</summary>
    public static Places Of(Document document, Scope scope)
    {
        var graph = new JsonText(document.Text);
        var stated = scope.Members.Keys.ToDictionary(name => name, name => graph.PlaceOf(name));
        if (stated.Any(node => node.Value is null && !document.Places.ContainsKey(node.Key)))
        {
            foreach (var (name, place) in Tidy(scope))
                document.Places.TryAdd(name, place);
        }

        var places = new Places();
        var taken = new List<Box>();
        foreach (var (name, place) in stated.OrderBy(node => node.Value is null))
            places[name] = Settle([new(place ?? document.Places[name], HeightOf(scope.Members[name]))], taken)[0];
        return places;
    }

    /// <summary>
    /// Writes every node's place, so that the graph opens as it was seen. The nodes that have just been put somewhere move
    /// together to the nearest room, and the others stay where they were.
    /// </summary>
    public static void Pin(JsonText graph, Scope scope, Places before, IReadOnlyCollection<string> newcomers)
    {
        var (places, taken) = (new Places(), new List<Box>());
        Box BoxOf(string name, (double, double) at) => new(at, HeightOf(scope.Members[name]));
        foreach (var name in scope.Members.Keys.Where(name => before.ContainsKey(name) && !newcomers.Contains(name)))
            places[name] = Settle([BoxOf(name, before[name])], taken)[0];

        var (block, names) = (new List<Box>(), scope.Members.Keys.Except(places.Keys).ToList());
        names.ForEach(name => Settle([BoxOf(name, graph.PlaceOf(name) ?? default)], block));
        foreach (var (name, place) in names.Zip(Settle(block, taken)))
            places[name] = place;
        foreach (var name in scope.Members.Keys)
            graph.Place(name, places[name].X, places[name].Y);
    }

    /// <summary>Layers from left to right, which wrap as lines of text do so that the graph fills the canvas.</summary>
    public static Places Tidy(Scope scope)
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

        var layers = LayeredLayout
            .Of(order, member => wires[member], HeightOf, Gap, margin: 0)
            .Where(slot => slot.Node is not null)
            .GroupBy(slot => slot.Layer)
            .OrderBy(layer => layer.Key)
            .Select(layer => layer.OrderBy(slot => slot.Centre).ToList())
            .ToList();
        return layers.Count == 0
            ? []
            : Enumerable.Range(1, layers.Count).Reverse().Select(columns => Wrapped(layers, columns)).MinBy(wrapped => wrapped.Size).Places;
    }

    private static (Places Places, double Size) Wrapped(List<List<Slot<Member>>> layers, int columns)
    {
        static double HeightOf(List<Slot<Member>> layer) => layer.Sum(slot => slot.Breadth + Gap) - Gap;
        var (places, top) = (new Places(), 0.0);
        foreach (var band in layers.Chunk(columns))
        {
            var height = band.Max(HeightOf);
            foreach (var (column, layer) in band.Index())
            {
                // A layer takes the same share of the band for each node, which keeps parallel chains straight.
                var (spare, y) = ((height - HeightOf(layer)) / layer.Count, top);
                foreach (var slot in layer)
                {
                    places[slot.Node!.Entry.Name] = (column * LayerWidth, Math.Round(y + spare / 2));
                    y += slot.Breadth + Gap + spare;
                }
            }

            top += height + BandGap;
        }

        // A graph that fits the canvas at its full size is not wrapped.
        return (places, Math.Max(3 * LayerWidth, Math.Max(columns * LayerWidth, Aspect * top)));
    }

    /// <summary>Moves boxes together, by as little as it takes to clear those that are there, and adds them to those.</summary>
    private static List<(double X, double Y)> Settle(List<Box> boxes, List<Box> taken)
    {
        var settled = Nearby()
            .Select(step => boxes.Select(box => box with { At = (Math.Round(box.At.X + step.X), Math.Round(box.At.Y + step.Y)) }))
            .First(moved => !moved.Any(box => taken.Exists(box.Covers)))
            .ToList();
        taken.AddRange(settled);
        return settled.ConvertAll(box => box.At);
    }

    private static IEnumerable<(double X, double Y)> Nearby()
    {
        (double X, double Y)[] directions = [(0, 1), (0, -1), (1, 0), (-1, 0), (0.7, 0.7), (-0.7, 0.7), (0.7, -0.7), (-0.7, -0.7)];
        yield return default;
        for (var reach = Clearance; ; reach += Clearance + reach / 20)
        {
            foreach (var (x, y) in directions)
                yield return (reach * x, reach * y);
        }
    }

    private sealed record Box((double X, double Y) At, double Height)
    {
        public bool Covers(Box other) =>
            Math.Abs(At.X - other.At.X) < Width + Clearance
            && At.Y < other.At.Y + other.Height + Clearance
            && other.At.Y < At.Y + Height + Clearance;
    }
}
