using Wavegraph.Formats;
using static Wavegraph.Io.Tables.TrackRows;

namespace Wavegraph.Io.Tables;

/// <summary>Tracks, truth and routes from tables.</summary>
internal static class TrackTables
{
    /// <summary>A table of t,id,x,y, or one of x,y alone, which is a route.</summary>
    public static Feed<Tracks> Truth(string path, double offset, ColumnChoices choices, NodeContext context)
    {
        var places = PlaceTable.Demand(TableFile.Of(path, context), choices);
        if (places.Clock() is not { } clock)
        {
            if (places.Layout.Find("id") is not null || places.Markers().Count != 1)
                throw places.NoClock();
            if (places.Counter is not null)
                context.Warn($"{places.NoClock().Message} Until then it is a route with no times.");
            return new(StreamHeader.Empty.WithPart(Route(places)), []);
        }

        var rows = new TrackRows(places, clock, choices, context);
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
    public static Feed<Tracks> Tracks(string path, ColumnChoices choices, NodeContext context)
    {
        var places = PlaceTable.Demand(TableFile.Of(path, context), choices);
        var rows = new TrackRows(places, places.Clock() ?? throw places.NoClock(), choices, context);
        WarnOfIncomplete(path, rows.Untimed + rows.Unplaced, context);
        return new(StreamHeader.Empty, Instants(rows, 0, track => double.IsNaN(track.X + track.Y) ? null : track, path));
    }

    public static Route Route(string path, NodeContext context) => Route(PlaceTable.Demand(TableFile.Of(path, context), new()));

    /// <summary>Each row's x, y and z, in the order of the file.</summary>
    public static IReadOnlyList<Point3> Places(string path, double height, NodeContext context) =>
        Places(PlaceTable.Demand(TableFile.Of(path, context), new()), height);

    private static Route Route(PlaceTable table) =>
        Places(table, 0) is { Count: > 1 } points
            ? new(points)
            : throw new InputException($"{table.Path} has fewer than two points. List the route's x,y in order.");

    private static List<Point3> Places(PlaceTable places, double height)
    {
        var marker = places.Markers() is [var only]
            ? only
            : throw new InputException($"{places.Path} must have one x and one y. Remove the other columns.");
        using var table = places.Layout.Open();
        var points = new List<Point3>();
        while (table.Next())
        {
            var point = places.Read(table, marker);
            points.Add(
                !double.IsNaN(point.X + point.Y)
                    ? point with
                    {
                        Z = double.IsNaN(point.Z) ? height : point.Z,
                    }
                    : throw table.Mistake("x or y is missing. Fill it in, or remove the row.")
            );
        }

        return points;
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
