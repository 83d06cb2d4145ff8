using Wavegraph.Formats;
using Wavegraph.Io.Tables;

namespace Wavegraph.Io.PointClouds;

public enum LengthUnit
{
    M,
    Cm,
    Mm,
    In,
    Ft,
}

public enum TimeUnit
{
    S,
    Ms,
    Us,
    Ns,
}

/// <summary>Reads a radar's point clouds from a CSV table, with your own column names and units.</summary>
/// <remarks>
/// The rows with one time are one scan. A heading may carry its unit, as in "x (mm)" or "time_ms". An input that is not a table,
/// such as a scene or a saved wire, is read as io.source reads it.
/// </remarks>
[Node("io.point-cloud")]
public sealed class PointCloudSource : InputNode
{
    // No radar scans more slowly or more quickly than this, in scans a second.
    private const double SlowestRate = 1.01,
        FastestRate = 2000;

    /// <summary>The points of each scan.</summary>
    public Output<Detections> Detections { get; } = new();

    /// <summary>Where the targets really were. For scoring only.</summary>
    public Output<Tracks> Truth { get; } = new();

    /// <summary>The heading of the time, or of the scan's number if 'scanRate' is given.</summary>
    [Parameter]
    public string TimeColumn { get; init; } = "t";

    /// <summary>The heading of the first coordinate on the floor.</summary>
    [Parameter]
    public string XColumn { get; init; } = "x";

    /// <summary>The heading of the second coordinate on the floor.</summary>
    [Parameter]
    public string YColumn { get; init; } = "y";

    /// <summary>The heading of the height, if there is one.</summary>
    [Parameter]
    public string ZColumn { get; init; } = "z";

    /// <summary>The heading of the radial speed, if there is one.</summary>
    [Parameter]
    public string DopplerColumn { get; init; } = "doppler";

    /// <summary>The unit of the coordinates. With none, that of each heading, or metres.</summary>
    [Parameter]
    public LengthUnit? LengthUnit { get; init; }

    /// <summary>The unit of the radial speed, a second. With none, that of its heading, or metres.</summary>
    [Parameter]
    public LengthUnit? DopplerUnit { get; init; }

    /// <summary>The unit of the time. With none, that of its heading, or seconds.</summary>
    [Parameter]
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>Scans a second, where the time column counts scans.</summary>
    [Parameter(Unit = "Hz", Min = 1e-6, Max = 1e6)]
    public double? ScanRate { get; init; }

    protected override void Open()
    {
        var path = ChoosePath();
        var table = Columns();
        if (table == new PointTable() && Path.GetExtension(path).ToLowerInvariant() is not (".csv" or ".tsv"))
            OpenInput(path);
        else
            Context.Report("format", "table");

        var points = Opened is null
            ? Read(table, path)
            : Opened.Detections()
                ?? throw new InputException(
                    $"{path} ({Opened.Format}) holds no detections. Give a table of points, or a scene with a \"pointCloud\"."
                );
        var site = Site is null ? null : SiteFile.Load(Site, Context);
        if (site is not null && points.Header.FindPart<Site>() is null)
            points = points with { Header = points.Header.WithPart(site.ToRoom(Site!)) };
        Detections.Play(WithOrigin(points));
        if ((TruthFile is null ? Opened?.Truth() : TrackTables.Truth(TruthFile, site?.TruthOffset ?? 0, Context)) is { } truth)
            Truth.Play(truth);
        else
            Truth.Omit($"{path} holds no truth, which this graph needs. Give --truth FILE.");
    }

    private static double? Metres(LengthUnit? unit) => unit is null ? null : Units.Scale($"{unit}", Quantity.Length);

    private PointTable Columns() =>
        new()
        {
            Time = new(
                TimeColumn,
                (TimeUnit, ScanRate) switch
                {
                    ({ } unit, null) => Units.Scale($"{unit}", Quantity.Time),
                    (null, _) => 1 / ScanRate,
                    _ => throw new InputException(
                        "The time column holds either times or the scans' numbers. Give 'timeUnit' or 'scanRate', not both."
                    ),
                }
            ),
            CountsScans = ScanRate is not null,
            X = new(XColumn, Metres(LengthUnit)),
            Y = new(YColumn, Metres(LengthUnit)),
            Z = new(ZColumn, Metres(LengthUnit)),
            Doppler = new(DopplerColumn, Metres(DopplerUnit)),
        };

    private Feed<Detections> Read(PointTable table, string path)
    {
        if (table.Required.Distinct().Count() < table.Required.Length)
            throw new InputException("'timeColumn', 'xColumn' and 'yColumn' must name three different columns. Correct them.");
        if (!Table.HasColumns(Context.OpenFile(path), table.Required))
        {
            throw new InputException(
                $"{path} has no header with the columns {TimeColumn}, {XColumn} and {YColumn}. Add one, or name your own with "
                    + $"--set {Context.Name}.timeColumn=NAME, and likewise xColumn and yColumn."
            );
        }

        var feed = table.Read(path, Context);
        if (feed.Header.Rate is (< SlowestRate or > FastestRate) and { } rate && table.Time.Scale is null)
        {
            Context.Warn(
                $"The scans of {path} are {1 / rate:G3} s apart. If its times are not seconds, set {Context.Name}.timeUnit, "
                    + $"or {Context.Name}.scanRate where they count scans. All points of a scan must have one time."
            );
        }

        return feed;
    }
}
