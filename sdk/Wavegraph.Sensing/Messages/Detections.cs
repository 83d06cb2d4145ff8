namespace Wavegraph.Sensing;

/// <summary>The points found in one scan, with no identities. A scan that found nothing is still sent.</summary>
/// <param name="Items">The points.</param>
[PortType("detections", Columns = ["x", "y", "z", "weight", "doppler", "vx", "vy", "xx", "xy", "yy", "sensor"])]
public sealed record Detections(IReadOnlyList<Detection> Items) : IStorable<Detections>, IViewable, ITabular
{
    private const int PointWidth = 5;

    /// <inheritdoc/>
    public long Bytes => 64 + 48L * Items.Count;

    int ITabular.Rows => Items.Count;

    /// <inheritdoc/>
    public static Detections FromArrays(IReadOnlyDictionary<string, NdArray> arrays)
    {
        var values = arrays["points"].As<double>();
        var points = new Detection[values.Length / PointWidth];
        for (var i = 0; i < points.Length; i++)
        {
            var row = values.Slice(i * PointWidth, PointWidth);
            points[i] = new(row[0], row[1], row[2], row[3], row[4])
            {
                Velocity = arrays.Row("velocity", i, 2) is [var vx, var vy] ? (vx, vy) : null,
                Covariance = arrays.Row("covariance", i, 3) is [var xx, var xy, var yy] ? new(xx, xy, yy) : null,
                Sensor = arrays.Row("sensor", i, 1) is [var sensor] ? (int)sensor : null,
            };
        }

        return new(points);
    }

    /// <summary>
    /// The array <c>points</c>, with the columns x, y, z, weight and Doppler, and <c>velocity</c>, <c>covariance</c> and <c>sensor</c>
    /// where any point has them.
    /// </summary>
    public IReadOnlyDictionary<string, NdArray> ToArrays()
    {
        var values = new List<double>(Items.Count * PointWidth);
        foreach (var point in Items)
            values.AddRange(point.X, point.Y, point.Z, point.Weight, point.Doppler);
        var arrays = new Dictionary<string, NdArray> { ["points"] = NdArray.Of<double>([.. values], Items.Count, PointWidth) };
        arrays.Add("velocity", Items, point => point.Velocity is var (vx, vy) ? [vx, vy] : null);
        arrays.Add("covariance", Items, point => point.Covariance is var (xx, xy, yy) ? [xx, xy, yy] : null);
        arrays.Add("sensor", Items, point => point.Sensor is { } sensor ? [sensor] : null);
        return arrays;
    }

    /// <inheritdoc/>
    public View Show(StreamHeader header) => new FloorPlanView { Marks = [.. Items.Select(point => new Mark(point.X, point.Y))] };

    double[] ITabular.Row(int index)
    {
        var point = Items[index];
        var ((vx, vy), (xx, xy, yy)) = (point.Velocity ?? (double.NaN, double.NaN), point.Covariance ?? Covariance.Unknown);
        return [point.X, point.Y, point.Z, point.Weight, point.Doppler, vx, vy, xx, xy, yy, point.Sensor ?? double.NaN];
    }

    ITabular ITabular.With(IReadOnlyList<(int Index, double[] Cells)> rows) =>
        new Detections([
            .. from row in rows
            let cells = row.Cells
            where double.IsFinite(cells[0] + cells[1] + cells[3])
            select new Detection(cells[0], cells[1], cells[2], cells[3], cells[4])
            {
                Velocity = double.IsNaN(cells[5] + cells[6]) ? null : (cells[5], cells[6]),
                Covariance = Covariance.Known(cells[7], cells[8], cells[9]),
                Sensor = double.IsNaN(cells[10]) ? null : (int)cells[10],
            },
        ]);
}

/// <summary>A point where something was found.</summary>
/// <param name="X">Metres.</param>
/// <param name="Y">Metres.</param>
/// <param name="Z">Metres, or NaN.</param>
/// <param name="Weight">Its power, relative to the others of its scan.</param>
/// <param name="Doppler">Its radial speed in metres a second, or NaN.</param>
public readonly record struct Detection(double X, double Y, double Z = double.NaN, double Weight = 1, double Doppler = double.NaN)
{
    // Scans have thousands of points, and most have none of these.
    private readonly Extras? extras;

    /// <summary>Its velocity on the floor in metres a second, where it is known.</summary>
    public (double X, double Y)? Velocity
    {
        get => extras?.Velocity;
        init => extras = Extras.Of(value, Covariance, Sensor);
    }

    /// <summary>How uncertain its position is, where that is known.</summary>
    public Covariance? Covariance
    {
        get => extras?.Covariance;
        init => extras = Extras.Of(Velocity, value, Sensor);
    }

    /// <summary>Which of several sensors saw it, counted from 0.</summary>
    public int? Sensor
    {
        get => extras?.Sensor;
        init => extras = Extras.Of(Velocity, Covariance, value);
    }

    private sealed record Extras((double X, double Y)? Velocity, Covariance? Covariance, int? Sensor)
    {
        public static Extras? Of((double, double)? velocity, Covariance? covariance, int? sensor) =>
            velocity is null && covariance is null && sensor is null ? null : new(velocity, covariance, sensor);
    }
}
