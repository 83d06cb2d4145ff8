using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Formats;

/// <summary><c>site.json</c> as it is written. It needs only the keys that the graph uses. The descriptions go into its schema.</summary>
public sealed record SiteFile
{
    public const string Name = "site.json";

    [Description("The format's version."), Range(1, 1)]
    public int Version { get; init; } = 1;

    [Description("Any text.")]
    public string? Description { get; init; }

    [Description("The centre frequency in hertz, such as 5.24e9. Most captures bring their own."), Range(1e6, 1e12)]
    public double? CarrierHz { get; init; }

    [Description("The subcarriers. Captures bring their own.")]
    public BandEntry? Subcarriers { get; init; }

    [Description("Frames a second. For captures, the nominal packet rate."), Range(1e-6, 1e6)]
    public double? FrameRateHz { get; init; }

    [Description("Where targets can be.")]
    public AreaEntry? Area { get; init; }

    [Description("The walls that the signal must pass through, for simulations and the map of errors."), Length(0, 1000)]
    public WallEntry[] Walls { get; init; } = [];

    [Description("The doors, in the area's edge or in walls."), Length(0, 1000)]
    public DoorEntry[] Doors { get; init; } = [];

    [Description("Named parts of the floor."), Length(0, 1000)]
    public ZoneEntry[] Zones { get; init; } = [];

    [Description("A picture that the editor lays under its floor plan.")]
    public PictureEntry? Picture { get; init; }

    [Description("The height in metres at which targets scatter or transmit.")]
    public double TargetHeight { get; init; } = 1;

    [Description("A tracked device's [x, y] in metres when the recording starts, for methods that need it."), Length(2, 2)]
    public double[]? Start { get; init; }

    [Description("Each transmit antenna's [x, y, z] in metres. Empty when the tracked device is the transmitter.")]
    public double[][] Transmitters { get; init; } = [];

    [Description("Each receive antenna's [x, y, z] in metres."), Length(1, 4096)]
    public double[][] Receivers { get; init; } = [];

    [Description("[transmitter, receiver] index pairs. Without it every transmitter links to every receiver, transmitter-major.")]
    public int[][]? Links { get; init; }

    [Description("The devices whose receive antennas share an oscillator.")]
    public RadioEntry[] Radios { get; init; } = [];

    [Description("How an array that is not a plain csi.npy holds the CSI.")]
    public ArrayEntry? Array { get; init; }

    [Description("Seconds added to the truth's times.")]
    public double TruthOffset { get; init; }

    [Description("What is known to be true or false of an array's signal, such as coherent-over-time. Captures bring their own.")]
    public Dictionary<string, bool> Facts { get; init; } = [];

    /// <summary>Reads a site. Other tools may keep keys of their own in it, so an unknown key is only a warning.</summary>
    public static SiteFile Load(string path, NodeContext context) =>
        new JsonFile(path, context.Warn).Read<SiteFile>(context.OpenFile(path));

    public StreamHeader WithFacts(StreamHeader header) =>
        Facts.Aggregate(header, (known, fact) => known.WithFact(fact.Key.Trim().ToLowerInvariant(), fact.Value));
}

public sealed record BandEntry
{
    [Description("How many. Subcarrier i is at (i - floor(count/2)) times the spacing."), Range(1, 65536)]
    public int? Count { get; init; }

    [Description("The spacing in hertz."), Range(0, 1e10)]
    public double? SpacingHz { get; init; }

    [Description("Each subcarrier's offset in hertz, in place of count and spacing."), Length(1, 65536)]
    public double[]? OffsetsHz { get; init; }
}

public sealed record RadioEntry
{
    [Description("Indices into receivers, in antenna order (A, B, C)."), Length(1, 4096)]
    public int[] Receivers { get; init; } = [];

    [Description("The radio's capture file, relative to the recording folder.")]
    public string? Capture { get; init; }

    [Description("The radio's address, as aa:bb:cc:dd:ee:ff.")]
    public string? Mac { get; init; }

    [Description("When the capture starts, in seconds after the others that have none.")]
    public double? StartOffset { get; init; }
}
