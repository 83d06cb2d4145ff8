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

    private static readonly (string Name, Quantity Quantity)[] Known =
    [
        ("t", Quantity.Time),
        ("id", Quantity.Count),
        ("x", Quantity.Length),
        ("y", Quantity.Length),
        ("vx", Quantity.Speed),
        ("vy", Quantity.Speed),
        ("z", Quantity.Length),
        ("xx", Quantity.Area),
        ("xy", Quantity.Area),
        ("yy", Quantity.Area),
        ("moving", Quantity.Count),
    ];

    private readonly string path;
    private readonly NodeContext context;
    private readonly bool isInOrder = true;
    private readonly int count;

    /// <summary>Reads the table through, so that a bad cell is found before the run.</summary>
    public TrackRows(string path, NodeContext context)
    {
        (this.path, this.context) = (path, context);
        var latest = double.NegativeInfinity;
        foreach (var row in AsStored())
        {
            Unplaced += double.IsNaN(row[X] + row[Y]) && !double.IsNaN(row[Id]) ? 1 : 0;
            HasHeights |= Math.Abs(row[Z]) > 0;
            (isInOrder, latest, count) = (isInOrder && row[Time] >= latest, row[Time], count + 1);
        }
    }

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

    private IEnumerable<double[]> AsStored()
    {
        using var table = new Table(path, context, "t", "x", "y");
        var columns = Array.ConvertAll(Known, it => it.Quantity == Quantity.Count ? table[it.Name] : table.Numbers(it.Name, it.Quantity));
        var (row, names) = (new double[Known.Length], new Dictionary<string, int>());
        for (Untimed = 0; table.Next();)
        {
            for (var i = 0; i < row.Length; i++)
                row[i] = i is Id or Moving ? double.NaN : table.Number(columns[i]);
            if (columns[Moving] is { } moving)
                row[Moving] = Flag(table.Text(moving));
            if (columns[Id] is not { } id)
                row[Id] = 1;
            else if (!table.Text(id).IsEmpty || !double.IsNaN(row[X]))
                row[Id] = Identify(table.Text(id), names);
            if (double.IsNaN(row[Time]))
                Untimed++;
            else
                yield return row;
        }
    }

    private IEnumerable<double[]> Sorted()
    {
        using var scratch = (FileStream)context.CreateScratchFile();
        var (times, ids, row) = (new double[count], new int[count], new double[Known.Length]);
        foreach (var (index, stored) in AsStored().Take(count).Index())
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

        int[] order = [.. Enumerable.Range(0, count)];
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
        for (var (start, end) = (0, 0); start < count; start = end)
        {
            for (own.Clear(); end < count && ids[order[end]] == ids[order[start]]; end++)
                own.Add(times[order[end]]);
            foreach (var again in own.Count > 1 ? Restarts.In(own, areCounts: false) : [])
            {
                var index = order[start + again];
                if (!order.Skip(start).Take(again).Any(earlier => times[earlier] == times[index] && xOf(earlier).Equals(xOf(index))))
                    throw new InputException(
                        $"{path} holds two recordings: in its row {index + 1}, a target's time goes back from {own[again - 1]} to {own[again]} s. "
                            + "Save each apart, or give each target its own value in a column 'id'."
                    );
            }
        }
    }
}
