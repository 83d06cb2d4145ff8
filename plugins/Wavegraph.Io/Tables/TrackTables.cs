namespace Wavegraph.Io.Tables;

/// <summary>Tracks, truth and routes from tables.</summary>
internal static class TrackTables
{
    /// <summary>A table of t,id,x,y, or one of x,y alone, which is a route.</summary>
    public static Feed<Tracks> Truth(string path, double offset, NodeContext context)
    {
        using (var table = new Table(path, context, "x", "y"))
        {
            if (table["t"] is null && table["id"] is null)
                return new(StreamHeader.Empty.WithPart(Route(path, context)), []);
        }

        return Tracks(path, offset, context);
    }

    /// <summary>The rows may stand in any order. With no id they are one target.</summary>
    public static Feed<Tracks> Tracks(string path, double offset, NodeContext context)
    {
        using var table = new Table(path, context, "t", "x", "y");
        var (t, id, x, y, z, vx, vy) = (table["t"], table["id"], table["x"], table["y"], table["z"], table["vx"], table["vy"]);
        var names = new Dictionary<string, int>();
        var rows = new List<Timed<Track>>();
        var incomplete = 0;
        double Speed(Column? column) => table.Number(column) is var speed && double.IsNaN(speed) ? 0 : speed;
        while (table.Next())
        {
            var track = new Track(id is null ? 1 : Identify(table.Text(id), names), table.Number(x), table.Number(y), Speed(vx), Speed(vy))
            {
                Z = table.Number(z),
            };
            if (double.IsNaN(table.Number(t) + track.X + track.Y))
                incomplete++;
            else
                rows.Add(new(table.Number(t) + offset, track));
        }

        if (incomplete > 0)
            context.Warn($"{path} has {Words.Count(incomplete, "row")} with no t, x or y, which are left out.");
        return new(StreamHeader.Empty, Instants(rows, path));
    }

    public static Route Route(string path, NodeContext context) =>
        Places(path, 0, context) is { Count: > 1 } points
            ? new(points)
            : throw new InputException($"{path} has fewer than two points. List the route's x,y in order.");

    /// <summary>Each row's x, y and z, in the order of the file.</summary>
    public static IReadOnlyList<Point3> Places(string path, double height, NodeContext context)
    {
        using var table = new Table(path, context, "x", "y");
        var (x, y, z) = (table["x"], table["y"], table["z"]);
        var places = new List<Point3>();
        while (table.Next())
        {
            places.Add(new(table.Number(x), table.Number(y), double.IsNaN(table.Number(z)) ? height : table.Number(z)));
            if (double.IsNaN(places[^1].X + places[^1].Y))
                throw table.Mistake("x or y is missing. Fill it in, or remove the row.");
        }

        return places;
    }

    private static List<Timed<Tracks>> Instants(List<Timed<Track>> rows, string path)
    {
        var instants = new List<Timed<Tracks>>();
        foreach (var instant in rows.GroupBy(row => row.Time, row => row.Value).OrderBy(instant => instant.Key))
        {
            Track[] tracks = [.. instant.Distinct().OrderBy(track => track.Id)];
            if (tracks.DistinctBy(track => track.Id).Count() < tracks.Length)
                throw new InputException(
                    $"{path} has one target in two places at t = {instant.Key}. Give each target its own value in a column 'id'."
                );
            instants.Add(new(instant.Key, new(tracks)));
        }

        return instants;
    }

    // Names take negative numbers, which leaves the positive ones to ids that are numbers already.
    private static int Identify(string id, Dictionary<string, int> names)
    {
        if (
            double.TryParse(id.Replace(',', '.'), System.Globalization.CultureInfo.InvariantCulture, out var number)
            && number >= 0
            && number == (int)number
        )
            return (int)number;
        return names.TryGetValue(id, out var known) ? known : names[id] = -1 - names.Count;
    }
}
