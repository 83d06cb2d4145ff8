using Wavegraph.Formats;
using static Wavegraph.Io.Tables.TrackRows;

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

        var rows = new TrackRows(path, context);
        WarnOfIncomplete(path, rows.Untimed, context);
        if (rows.Unplaced > 0)
            context.Warn($"{path} has {Words.Count(rows.Unplaced, "row")} with no x or y. The target's place counts as unknown there.");

        // Motion capture writes zeros for a marker that it cannot see.
        Track Known(Track track) =>
            rows.HasHeights && track is { X: 0, Y: 0, Z: 0 } || double.IsNaN(track.X + track.Y)
                ? new(track.Id, double.NaN, double.NaN) { HasVelocity = false }
                : track;
        return new(StreamHeader.Empty, Instants(rows, offset, Known, path));
    }

    /// <summary>The rows may stand in any order. With no id they are one target.</summary>
    public static Feed<Tracks> Tracks(string path, NodeContext context)
    {
        var rows = new TrackRows(path, context);
        WarnOfIncomplete(path, rows.Untimed + rows.Unplaced, context);
        return new(StreamHeader.Empty, Instants(rows, 0, track => double.IsNaN(track.X + track.Y) ? null : track, path));
    }

    public static Route Route(string path, NodeContext context) =>
        Places(path, 0, context) is { Count: > 1 } points
            ? new(points)
            : throw new InputException($"{path} has fewer than two points. List the route's x,y in order.");

    /// <summary>Each row's x, y and z, in the order of the file.</summary>
    public static IReadOnlyList<Point3> Places(string path, double height, NodeContext context)
    {
        using var table = new Table(path, context, "x", "y");
        var (x, y, z) = (table.Numbers("x", Quantity.Length), table.Numbers("y", Quantity.Length), table.Numbers("z", Quantity.Length));
        var places = new List<Point3>();
        while (table.Next())
        {
            places.Add(new(table.Number(x), table.Number(y), double.IsNaN(table.Number(z)) ? height : table.Number(z)));
            if (double.IsNaN(places[^1].X + places[^1].Y))
                throw table.Mistake("x or y is missing. Fill it in, or remove the row.");
        }

        return places;
    }

    private static void WarnOfIncomplete(string path, int rows, NodeContext context)
    {
        if (rows > 0)
            context.Warn($"{path} has {Words.Count(rows, "row")} with no t, x or y, which are left out.");
    }

    private static Track ToTrack(double[] row)
    {
        var hasVelocity = !double.IsNaN(row[Vx] + row[Vy]);
        return new((int)row[Id], row[X], row[Y], hasVelocity ? row[Vx] : 0, hasVelocity ? row[Vy] : 0)
        {
            HasVelocity = hasVelocity,
            Z = row[Z],
            Covariance = double.IsNaN(row[Xx] + row[Xy] + row[Yy]) ? null : new(row[Xx], row[Xy], row[Yy]),
            IsMoving = double.IsNaN(row[Moving]) ? null : row[Moving] != 0,
        };
    }

    private static IEnumerable<Timed<Tracks>> Instants(TrackRows rows, double offset, Func<Track, Track?> keep, string path)
    {
        var (time, present) = (double.NaN, new List<Track>());
        Timed<Tracks> Instant()
        {
            Track[] tracks = present is [var only] ? [only] : [.. present.Distinct().OrderBy(track => track.Id)];
            present.Clear();
            return tracks.Length < 2 || tracks.DistinctBy(track => track.Id).Count() == tracks.Length
                ? new(time + offset, new(tracks))
                : throw new InputException(
                    $"{path} has one target in two places at t = {time}. Give each target its own value in a column 'id'."
                );
        }

        foreach (var row in rows.InOrder())
        {
            if (row[Time] > time)
                yield return Instant();
            time = row[Time];
            if (!double.IsNaN(row[Id]) && keep(ToTrack(row)) is { } track)
                present.Add(track);
        }

        if (!double.IsNaN(time))
            yield return Instant();
    }
}
