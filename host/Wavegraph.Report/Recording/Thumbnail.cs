namespace Wavegraph.Report.Recording;

/// <summary>Shrinks a view to what a figure can show, and says how many bytes it will add to a page.</summary>
internal static class Thumbnail
{
    private const int MostLines = 4,
        MostValues = 8,
        MostPixelsAcross = 256,
        MostMarks = 600,
        MostRows = 70,
        MostLetters = 120;
    private const int BytesPerPoint = 36,
        BytesPerCell = 12;

    private static readonly Pooling OneRow = new(Axis.Counting("", 1), 1);

    /// <summary>More than this many would not show at a figure's width.</summary>
    public static int MostSnapshots(View view) =>
        view switch
        {
            LinesView => 900,
            HeatMapView or FloorPlanView { Map: not null } or TableView => 120,
            _ => 4000,
        };

    public static (View View, int Bytes) Of(View view, int mostBytes) =>
        view switch
        {
            ValuesView values => Shrink(values),
            LinesView lines => Shrink(lines),
            HeatMapView map => Shrink(map, mostBytes),
            FloorPlanView plan => Shrink(plan, mostBytes),
            TableView table => Shrink(table, mostBytes),
            _ => throw new ArgumentOutOfRangeException(nameof(view)),
        };

    /// <summary>At most this many of the items, evenly spread and with both ends.</summary>
    public static IReadOnlyList<T> Spread<T>(IReadOnlyList<T> items, int most) =>
        items.Count <= most
            ? items
            : [.. Enumerable.Range(0, most).Select(i => items[(int)((long)i * (items.Count - 1) / Math.Max(most - 1, 1))])];

    private static (View, int) Shrink(ValuesView view) =>
        (
            view.Values.Count <= MostValues ? view : view with { Values = view.Values.Take(MostValues).ToDictionary() },
            BytesPerPoint * Math.Clamp(view.Values.Count, 1, MostValues)
        );

    private static (View, int) Shrink(LinesView view)
    {
        var x = new Pooling(view.X, MostPixelsAcross);
        Line[] lines = [.. Spread(view.Lines, MostLines).Select(line => line with { Values = Pool(line.Values, x, OneRow) })];
        return (view with { X = x.Axis, Lines = lines }, Encoded(lines.Length * x.Count));
    }

    private static (HeatMapView View, int Bytes) Shrink(HeatMapView view, int mostBytes)
    {
        var across = Math.Clamp((int)Math.Sqrt(mostBytes / 2.0), 2, MostPixelsAcross * 5 / 8);
        var (x, y) = (new Pooling(view.X, across), new Pooling(view.Y, across));
        return (view with { X = x.Axis, Y = y.Axis, Values = Pool(view.Values, x, y) }, 1200 + Encoded(x.Count * y.Count));
    }

    private static (View, int) Shrink(FloorPlanView view, int mostBytes)
    {
        var most = Math.Clamp(mostBytes / BytesPerPoint / 2, 2, MostMarks);
        Outline[] Fewer(IReadOnlyList<Outline> outlines) =>
            [.. outlines.Take(MostValues).Select(outline => outline with { Points = Spread(outline.Points, most) })];
        var map = view.Map is null ? default : Shrink(view.Map, mostBytes);
        var small = view with
        {
            Marks = Spread(view.Marks, most),
            Landmarks = Fewer(view.Landmarks),
            Paths = Fewer(view.Paths),
            Map = map.View,
        };
        return (small, map.Bytes + BytesPerPoint * (1 + small.Marks.Count));
    }

    private static (View, int) Shrink(TableView view, int mostBytes)
    {
        static IReadOnlyList<string> Cut(IReadOnlyList<string> cells) =>
            [.. cells.Take(MostValues).Select(cell => cell.Length > MostLetters ? cell[..MostLetters] + "..." : cell)];
        static int Size(IReadOnlyList<string> cells) => cells.Sum(cell => BytesPerCell + 2 * cell.Length);
        var size = 0;
        var rows = view.Rows.Take(MostRows).Select(Cut).TakeWhile(row => (size += Size(row)) <= mostBytes).ToList();
        return (new TableView(Cut(view.Columns), rows), Size(Cut(view.Columns)) + rows.Sum(Size));
    }

    // One byte a pixel before compression, in base 64.
    private static int Encoded(int pixels) => 4 * pixels / 3 + 2;

    /// <summary>The greatest of each block, so that a narrow peak survives.</summary>
    private static ReadOnlyMemory<float> Pool(ReadOnlyMemory<float> values, Pooling x, Pooling y)
    {
        if (x.IsUnchanged && y.IsUnchanged)
            return values;
        var pooled = new float[x.Count * y.Count];
        Array.Fill(pooled, float.NaN);
        var source = values.Span;
        for (var row = 0; row < y.Length; row++)
        {
            var target = pooled.AsSpan(y.Block(row) * x.Count, x.Count);
            for (var column = 0; column < x.Length; column++)
                target[x.Block(column)] = float.MaxNumber(target[x.Block(column)], source[row * x.Length + column]);
        }

        return pooled;
    }

    /// <summary>How an axis falls into blocks that ascend.</summary>
    private sealed class Pooling
    {
        private readonly int size;
        private readonly bool descends;

        public Pooling(Axis axis, int most)
        {
            Length = axis.Values.Count;
            (size, descends) = (Math.Max(1, (Length + most - 1) / most), Length > 1 && axis.Values[^1] < axis.Values[0]);
            Count = (Length + size - 1) / size;
            Axis = IsUnchanged
                ? axis
                : axis with
                {
                    Values = [.. (descends ? axis.Values.Reverse() : axis.Values).Chunk(size).Select(block => block.Average())],
                };
        }

        public int Length { get; }

        public int Count { get; }

        public Axis Axis { get; }

        public bool IsUnchanged => size == 1 && !descends;

        public int Block(int index) => (descends ? Length - 1 - index : index) / size;
    }
}
