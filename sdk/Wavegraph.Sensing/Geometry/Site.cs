using System.Text.Json.Serialization;

namespace Wavegraph.Sensing;

/// <summary>
/// The geometry and the radio of a stream. A path of length d adds a·exp(-j·2π·(carrier + offset)·d/c) to a link. A node
/// that merges or drops links or subcarriers gives its output a site that says so.
/// </summary>
[HeaderPart("site")]
public sealed record Site : IViewable
{
    /// <summary>The speed of light in metres a second.</summary>
    public const double LightSpeed = 299_792_458;

    /// <summary>The centre frequency. Where it is unknown, asking for it stops the run and tells the user how to give it.</summary>
    [JsonIgnore]
    public double CarrierHz
    {
        get => KnownCarrierHz ?? throw Lacks("\"carrierHz\", the centre frequency, such as 5.24e9");
        init => KnownCarrierHz = value;
    }

    /// <summary>The centre frequency or null, for code that can do without.</summary>
    [JsonPropertyName("carrierHz")]
    public double? KnownCarrierHz { get; init; }

    /// <summary>Each subcarrier's distance from the carrier.</summary>
    public IReadOnlyList<double> OffsetsHz { get; init; } = [];

    /// <summary>Where targets can be. Where it is unknown, asking for it stops the run and tells the user how to give it.</summary>
    [JsonIgnore]
    public Area Area
    {
        get => KnownArea ?? throw Lacks("\"area\", where targets can be, such as { \"x\": [0, 5], \"y\": [0, 4] }");
        init => KnownArea = value;
    }

    /// <summary>The area or null, for code that can do without.</summary>
    [JsonPropertyName("area")]
    public Area? KnownArea { get; init; }

    /// <summary>The height in metres at which targets scatter or transmit.</summary>
    public double TargetHeight { get; init; } = 1;

    /// <summary>Where a tracked device is when the recording starts, if that is known.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Point3? Start { get; init; }

    /// <summary>The transmit antennas. There are none when the tracked device is the transmitter.</summary>
    public IReadOnlyList<Point3> Transmitters { get; init; } = [];

    /// <summary>The receive antennas.</summary>
    public required IReadOnlyList<Point3> Receivers { get; init; }

    /// <summary>The links, in the order of a frame's rows.</summary>
    public required IReadOnlyList<Link> Links { get; init; }

    /// <summary>Which receive antennas share an oscillator, where that is known.</summary>
    public IReadOnlyList<Radio> Radios { get; init; } = [];

    /// <summary>The walls that the signal must pass through.</summary>
    public IReadOnlyList<Wall> Walls { get; init; } = [];

    /// <summary>The doors. Those on the area's edge are where people come and go.</summary>
    public IReadOnlyList<Door> Doors { get; init; } = [];

    /// <summary>The named parts of the floor.</summary>
    public IReadOnlyList<Zone> Zones { get; init; } = [];

    /// <summary>The carrier's wavelength in metres.</summary>
    [JsonIgnore]
    public double Wavelength => LightSpeed / CarrierHz;

    /// <inheritdoc/>
    public View Show(StreamHeader header) =>
        new FloorPlanView
        {
            Landmarks = [Places("transmitters", Transmitters), Places("receivers", Receivers)],
            Paths =
            [
                .. Lines("area", KnownArea is { } area ? [Closed(area.Corners)] : []),
                .. Lines("walls", Walls.Select(wall => wall.Points)),
                .. Lines("doors", Doors.Select(door => new[] { door.From, door.To }), isBoundary: false),
                .. Lines("zones", Zones.Select(zone => Closed(zone.Outline.Corners))),
            ],
        };

    internal static InputException Lacks(string what) => new($"This graph needs {what}. Add it to site.json.");

    private static Point3[] Closed(IReadOnlyList<Point3> corners) => [.. corners, corners[0]];

    private static Outline[] Lines(string name, IEnumerable<IReadOnlyList<Point3>> lines, bool isBoundary = true) =>
        lines.SelectMany(line => line.Prepend(new(double.NaN, double.NaN, 0))).Skip(1).ToList() is [_, ..] points
            ? [Places(name, points) with { IsBoundary = isBoundary }]
            : [];

    private static Outline Places(string name, IEnumerable<Point3> points) => new(name, [.. points.Select(p => new Mark(p.X, p.Y))]);
}

/// <summary>Stands in a header for a site that says too little to describe the stream's links and subcarriers.</summary>
/// <param name="Lacks">The key that is missing, with what it means.</param>
[HeaderPart("incompleteSite")]
public sealed record IncompleteSite(string Lacks)
{
    /// <summary>A site with no antennas.</summary>
    public static IncompleteSite NoAntennas { get; } = new("\"receivers\", each receive antenna's [x, y, z] in metres");
}

/// <summary>One transmit antenna and one receive antenna.</summary>
/// <param name="Transmitter">An index into <see cref="Site.Transmitters"/>, or null when the tracked device transmits.</param>
/// <param name="Receiver">An index into <see cref="Site.Receivers"/>.</param>
public sealed record Link(int? Transmitter, int Receiver);

/// <summary>A device whose receive antennas share one oscillator and one clock.</summary>
/// <param name="Receivers">Indices into <see cref="Site.Receivers"/>, in antenna order (A, B, C).</param>
public sealed record Radio(IReadOnlyList<int> Receivers)
{
    /// <summary>The device's address, as <c>aa:bb:cc:dd:ee:ff</c>, where reports name it.</summary>
    public string? Mac { get; init; }
}
