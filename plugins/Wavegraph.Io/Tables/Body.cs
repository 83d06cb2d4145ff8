using Wavegraph.Formats;

namespace Wavegraph.Io.Tables;

/// <summary>One target of a table that has them side by side. One that wears several markers is at the mean of those that are seen.</summary>
internal sealed record Body(string Name, List<Marker> Markers)
{
    // Markers further than this many metres from their middle, on the floor, are not on one person.
    private const double Reach = 1;

    public static List<Body> In(PlaceTable places)
    {
        var markers = places.Markers();
        List<Body> Apart() => markers.ConvertAll(marker => new Body(marker.Name, [marker]));
        if (!places.HasMarkers)
            return Apart();

        // Stray reflections have numbers for names.
        var named = markers.FindAll(marker =>
            !marker.Name.StartsWith('*') && !marker.Name.StartsWith("Unlabeled", StringComparison.OrdinalIgnoreCase)
        );
        markers = named.Count > 0 ? named : markers;
        var subjects = markers.FindAll(marker => marker.Name.Contains(':')).GroupBy(marker => marker.Name.Split(':')[0]).ToList();
        if (subjects.Count > 0)
            return subjects.ConvertAll(subject => new Body(subject.Key, [.. subject]));
        var all = new Body("all markers", markers);
        return markers.Count > 1 && all.StaysTogether(places) ? [all] : Apart();
    }

    public Point3 Read(PlaceTable places, Table table)
    {
        if (Markers is [var only])
            return places.Read(table, only);
        var (sum, count) = (default(Point3), 0);
        foreach (var marker in Markers)
        {
            if (places.Read(table, marker) is var place && IsSeen(place))
                (sum, count) = (sum + place, count + 1);
        }

        return 1.0 / count * sum;
    }

    private static bool IsSeen(Point3 place) => !double.IsNaN(place.X + place.Y) && place != default;

    private bool StaysTogether(PlaceTable places)
    {
        using var table = places.Layout.Sample();
        while (table.Next())
        {
            var middle = Read(places, table);
            if (
                Markers
                    .Select(marker => places.Read(table, marker))
                    .Any(place => IsSeen(place) && double.Hypot(place.X - middle.X, place.Y - middle.Y) > Reach)
            )
                return false;
        }

        return true;
    }
}
