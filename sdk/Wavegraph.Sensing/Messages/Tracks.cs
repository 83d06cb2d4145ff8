namespace Wavegraph.Sensing;

/// <summary>Every target at one instant, estimated or true.</summary>
/// <param name="Items">The targets.</param>
[PortType("tracks", Columns = ["id", "x", "y", "vx", "vy", "z", "xx", "xy", "yy", "moving"])]
public sealed record Tracks(IReadOnlyList<Track> Items) : IStorable<Tracks>, IViewable, ITabular
{
    private const int StateWidth = 8;

    /// <inheritdoc/>
    public long Bytes => 64 + 88L * Items.Count;

    int ITabular.Rows => Items.Count;

    /// <inheritdoc/>
    public static Tracks FromArrays(IReadOnlyDictionary<string, NdArray> arrays)
    {
        var ids = arrays["id"].As<int>();
        var tracks = new Track[ids.Length];
        for (var i = 0; i < tracks.Length; i++)
        {
            var row = arrays["state"].As<double>().Slice(i * StateWidth, StateWidth);
            var hasVelocity = !double.IsNaN(row[2] + row[3]);
            tracks[i] = new(ids[i], row[0], row[1], hasVelocity ? row[2] : 0, hasVelocity ? row[3] : 0)
            {
                HasVelocity = hasVelocity,
                IsMoving = arrays.Row("moving", i, 1) is [var moving] ? moving != 0 : null,
                Z = row[4],
                Covariance = double.IsNaN(row[5]) ? null : new(row[5], row[6], row[7]),
            };
        }

        return new(tracks);
    }

    /// <summary>
    /// The arrays <c>id</c> and <c>state</c>, whose columns are x, y, vx, vy, z and the covariance's xx, xy and yy, and <c>moving</c>
    /// where it is known.
    /// </summary>
    public IReadOnlyDictionary<string, NdArray> ToArrays()
    {
        var arrays = new Dictionary<string, NdArray>
        {
            ["id"] = NdArray.Of<int>([.. Items.Select(track => track.Id)]),
            ["state"] = NdArray.Of<double>([.. Items.SelectMany(State)], Items.Count, StateWidth),
        };
        arrays.Add("moving", Items, track => track.IsMoving is { } moving ? [moving ? 1 : 0] : null);
        return arrays;
    }

    /// <inheritdoc/>
    public View Show(StreamHeader header) =>
        new FloorPlanView
        {
            Marks =
            [
                .. from track in Items
                where !double.IsNaN(track.X)
                select new Mark(track.X, track.Y, track.Id) { Spread = track.Covariance is var (xx, xy, yy) ? (xx, xy, yy) : null },
            ],
        };

    double[] ITabular.Row(int index) =>
        [
            Items[index].Id,
            .. State(Items[index]),
            Items[index].IsMoving is { } moving
                ? moving
                    ? 1
                    : 0
                : double.NaN,
        ];

    ITabular ITabular.With(IReadOnlyList<(int Index, double[] Cells)> rows) =>
        new Tracks([
            .. from row in rows
            let cells = row.Cells
            let hasVelocity = !double.IsNaN(cells[3] + cells[4])
            where double.IsFinite(cells[0] + cells[1] + cells[2])
            select new Track((int)cells[0], cells[1], cells[2], hasVelocity ? cells[3] : 0, hasVelocity ? cells[4] : 0)
            {
                HasVelocity = hasVelocity,
                Z = cells[5],
                Covariance = Covariance.Known(cells[6], cells[7], cells[8]),
                IsMoving = double.IsNaN(cells[9]) ? null : cells[9] != 0,
            },
        ]);

    private static double[] State(Track track)
    {
        var ((vx, vy), spread) = (
            track.HasVelocity ? (track.Vx, track.Vy) : (double.NaN, double.NaN),
            track.Covariance ?? Covariance.Unknown
        );
        return [track.X, track.Y, vx, vy, track.Z, spread.Xx, spread.Xy, spread.Yy];
    }
}

/// <summary>One target at one instant.</summary>
/// <param name="Id">The same for as long as the target is followed.</param>
/// <param name="X">Metres. In truth, NaN means that the target is there and its place is unknown.</param>
/// <param name="Y">Metres.</param>
/// <param name="Vx">Metres a second.</param>
/// <param name="Vy">Metres a second.</param>
public sealed record Track(int Id, double X, double Y, double Vx = 0, double Vy = 0)
{
    /// <summary>The height in metres, or NaN.</summary>
    public double Z { get; init; } = double.NaN;

    /// <summary>Whether the velocity is known. Where it is not, it is 0.</summary>
    public bool HasVelocity { get; init; } = true;

    /// <summary>Whether the target moves or keeps still, where the tracker can tell.</summary>
    public bool? IsMoving { get; init; }

    /// <summary>How uncertain the position is, where the tracker knows.</summary>
    public Covariance? Covariance { get; init; }
}

/// <summary>The covariance of a position on the floor.</summary>
/// <param name="Xx">Square metres.</param>
/// <param name="Xy">Square metres.</param>
/// <param name="Yy">Square metres.</param>
public readonly record struct Covariance(double Xx, double Xy, double Yy)
{
    internal static Covariance Unknown => new(double.NaN, double.NaN, double.NaN);

    // Where only the variances are given, the errors are independent.
    internal static Covariance? Known(double xx, double xy, double yy) =>
        double.IsNaN(xx + yy) ? null : new(xx, double.IsNaN(xy) ? 0 : xy, yy);
}
