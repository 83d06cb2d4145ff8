using System.Globalization;
using System.Runtime.InteropServices;
using Wavegraph.Formats;

namespace Wavegraph.Io.Tables;

/// <summary>The rows of a table of tracks, in order of time. A table that is in order already is streamed, and any other is
/// sorted through a scratch file.</summary>
internal sealed class TrackRows
{
    /// <summary>The places in a row. A column that the table lacks is NaN.</summary>
    public const int Time = 0,
        Id = 1,
        X = 2,
        Y = 3,
        Vx = 4,
        Vy = 5,
        Z = 6,
        Xx = 7,
        Xy = 8,
        Yy = 9,
        Moving = 10;

    private const int Width = 11;

    private static readonly (int Place, string Name, Quantity Quantity)[] Extras =
    [
        (Vx, "vx", Quantity.Speed),
        (Vy, "vy", Quantity.Speed),
        (Xx, "xx", Quantity.Area),
        (Xy, "xy", Quantity.Area),
        (Yy, "yy", Quantity.Area),
    ];

    private readonly PlaceTable places;
    private readonly RowClock clock;
    private readonly List<Body> bodies;
    private readonly List<(int Place, Column Column)> extras;
    private readonly Column? id,
        moving;
    private readonly NodeContext context;
    private readonly bool isInOrder = true;

    /// <summary>Reads the table through, so that a bad cell is found before the run.</summary>
    public TrackRows(PlaceTable places, RowClock clock, ColumnChoices choices, NodeContext context)
    {
        var layout = places.Layout;
        (this.places, this.clock, this.context, bodies) = (places, clock, context, Body.In(places));
        if (bodies.Count == 0)
            throw new InputException($"{places.Path} holds a radar's points, and no tracks. Give it to 'wavegraph run point-cloud'.");
        if (bodies is not [{ Markers.Count: 1 }])
            context.Note(
                $"{Path.GetFileName(places.Path)} is read as {Words.Count(bodies.Count, "target")}: {string.Join(", ", bodies.Take(12).Select(body => body.Name))}. "
                    + $"--set {choices.Option("body")}=NAME takes one body or marker."
            );
        id =
            choices.Id is { } heading ? layout.Demand(heading, choices.Option("idColumn"))
            : bodies.Count > 1 ? null
            : IdColumn();
        moving = layout.Named("moving");
        extras =
        [
            .. from extra in bodies.Count > 1 || places.IsYUp ? [] : Extras
            let column = layout.Columns.FirstOrDefault(column => column.Name == extra.Name)
            where column is not null
            let scale = column.Unit != "" ? null
            : extra.Quantity == Quantity.Area ? places.Metres * places.Metres
            : places.Metres
            select (extra.Place, layout.Measure(column, extra.Quantity, scale)),
        ];
        var latest = double.NegativeInfinity;
        foreach (var row in AsStored())
        {
            Unplaced += double.IsNaN(row[X] + row[Y]) && !double.IsNaN(row[Id]) ? 1 : 0;
            HasHeights |= Math.Abs(row[Z]) > 0;
            (isInOrder, latest, Count) = (isInOrder && row[Time] >= latest, row[Time], Count + 1);
        }
    }

    public int Count { get; }

    /// <summary>How many rows have no time, and are left out.</summary>
    public int Untimed { get; private set; }

    /// <summary>How many rows have a target and no place.</summary>
    public int Unplaced { get; }

    public bool HasHeights { get; }

    /// <summary>Each row lasts until the next is asked for. One with no id and no place says that nobody is there.</summary>
    public IEnumerable<double[]> InOrder() => isInOrder ? AsStored() : Sorted();

    // Names take negative numbers, which leaves the positive ones to ids that are numbers already.
    private static int Identify(ReadOnlySpan<char> id, Dictionary<string, int> names)
    {
        if (int.TryParse(id, NumberStyles.None, CultureInfo.InvariantCulture, out var whole))
            return whole;
        var name = id.ToString();
        if (double.TryParse(name.Replace(',', '.'), CultureInfo.InvariantCulture, out var number) && number >= 0 && number == (int)number)
            return (int)number;
        return names.TryGetValue(name, out var known) ? known : names[name] = -1 - names.Count;
    }

    // The column may be someone else's, with any words in it.
    private static double Flag(ReadOnlySpan<char> text) =>
        text is "1" or "1.0" || text.Equals("true", StringComparison.OrdinalIgnoreCase) ? 1
        : text is "0" or "0.0" || text.Equals("false", StringComparison.OrdinalIgnoreCase) ? 0
        : double.NaN;

    // A column of names may be anything, so it tells targets apart only where two rows have one time.
    private Column? IdColumn()
    {
        using var table = places.Layout.Sample();
        var (times, isShared) = (new HashSet<double>(), false);
        while (table.Next())
            isShared |= !times.Add(clock.Read(table, times.Count));
        return places.Layout.Columns.FirstOrDefault(column => column.Name == "id")
            ?? (
                isShared
                    ? places.Layout.Find(
                        "id",
                        "tid",
                        "tagid",
                        "objectid",
                        "personid",
                        "bodyid",
                        "body",
                        "object",
                        "person",
                        "subject",
                        "marker",
                        "name"
                    )
                    : null
            );
    }

    private IEnumerable<double[]> AsStored()
    {
        using var table = places.Layout.Open();
        var (row, names) = (new double[Width], new Dictionary<string, int>());
        Array.Fill(row, double.NaN);
        Untimed = 0;
        for (var number = 0L; table.Next(); number++)
        {
            (row[Time], row[Moving]) = (clock.Read(table, number), Flag(table.Text(moving)));
            foreach (var (place, column) in extras)
                row[place] = table.Number(column);
            Untimed += double.IsNaN(row[Time]) ? 1 : 0;
            for (var body = 0; body < bodies.Count && !double.IsNaN(row[Time]); body++)
            {
                (row[X], row[Y], row[Z]) = bodies[body].Read(places, table);
                row[Id] =
                    id is null ? body + 1
                    : !table.Text(id).IsEmpty || !double.IsNaN(row[X]) ? Identify(table.Text(id), names)
                    : double.NaN;
                yield return row;
            }
        }
    }

    private IEnumerable<double[]> Sorted()
    {
        using var scratch = (FileStream)context.CreateScratchFile();
        var (times, ids, row) = (new double[Count], new int[Count], new double[Width]);
        foreach (var (index, stored) in AsStored().Take(Count).Index())
        {
            scratch.Write(MemoryMarshal.AsBytes(stored.AsSpan()));
            (times[index], ids[index]) = (stored[Time], double.IsNaN(stored[Id]) ? int.MinValue : (int)stored[Id]);
        }

        // Asking for the handle flushes the stream.
        var file = scratch.SafeFileHandle;
        double[] RowAt(int index)
        {
            RandomAccess.Read(file, MemoryMarshal.AsBytes(row.AsSpan()), (long)index * row.Length * sizeof(double));
            return row;
        }

        int[] order = [.. Enumerable.Range(0, Count)];
        RefuseRestarts(times, ids, order, index => RowAt(index)[X]);
        order.AsSpan().Sort((one, other) => times[one].CompareTo(times[other]));
        foreach (var index in order)
            yield return RowAt(index);
    }

    // Two recordings cannot be put one after the other here, since their tracks and their truth would have to move alike.
    private void RefuseRestarts(double[] times, int[] ids, int[] order, Func<int, double> xOf)
    {
        order.AsSpan().Sort((one, other) => ids[one].CompareTo(ids[other]) is not 0 and var byId ? byId : one - other);
        var own = new List<double>();
        for (var (start, end) = (0, 0); start < Count; start = end)
        {
            for (own.Clear(); end < Count && ids[order[end]] == ids[order[start]]; end++)
                own.Add(times[order[end]]);
            foreach (var again in own.Count > 1 ? Restarts.In(own, areCounts: false) : [])
            {
                var index = order[start + again];
                if (!order.Skip(start).Take(again).Any(earlier => times[earlier] == times[index] && xOf(earlier).Equals(xOf(index))))
                    throw new InputException(
                        $"{places.Path} holds two recordings: in its row {index + 1}, a target's time goes back from {own[again - 1]} to {own[again]} s. "
                            + "Save each apart, or give each target its own value in a column 'id'."
                    );
            }
        }
    }
}
