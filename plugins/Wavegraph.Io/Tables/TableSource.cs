using Wavegraph.Formats;
using Wavegraph.Io.Recordings;

namespace Wavegraph.Io.Tables;

/// <summary>A source whose input and whose truth may be tables with the user's own columns and units.</summary>
public abstract class TableSource : InputNode
{
    /// <summary>The heading of a table's time, or of the scan's number if 'scanRate' is given. A column may also be named by its number, from 1.</summary>
    [Parameter]
    public string? TimeColumn { get; init; }

    /// <summary>The heading of a table's first coordinate.</summary>
    [Parameter]
    public string? XColumn { get; init; }

    /// <summary>The heading of the second coordinate.</summary>
    [Parameter]
    public string? YColumn { get; init; }

    /// <summary>The heading of the third coordinate, if there is one.</summary>
    [Parameter]
    public string? ZColumn { get; init; }

    /// <summary>The heading of a track's number or name, if there is one.</summary>
    [Parameter]
    public string? IdColumn { get; init; }

    /// <summary>The heading of a point's radial speed, if there is one.</summary>
    [Parameter]
    public string? DopplerColumn { get; init; }

    /// <summary>The one body, subject or marker to take from a table that has several side by side.</summary>
    [Parameter]
    public string? Body { get; init; }

    /// <summary>The unit of the coordinates. With none, that of each heading or of the title, or metres.</summary>
    [Parameter]
    public LengthUnit? LengthUnit { get; init; }

    /// <summary>The unit of the radial speed, a second. With none, that of its heading, or metres.</summary>
    [Parameter]
    public LengthUnit? DopplerUnit { get; init; }

    /// <summary>The unit of a table's time. With none, that of its heading, or what its size tells.</summary>
    [Parameter]
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>Scans a second, where the table counts them and has no times.</summary>
    [Parameter(Unit = "Hz", Min = 1e-6, Max = 1e6)]
    public double? ScanRate { get; init; }

    /// <summary>The coordinate that is the height. With y, the floor is (x, -z). With none, y in Motive's files and otherwise z.</summary>
    [Parameter]
    public UpAxis? Up { get; init; }

    /// <summary>As 'timeColumn', for the truth.</summary>
    [Parameter]
    public string? TruthTimeColumn { get; init; }

    /// <summary>As 'xColumn', for the truth.</summary>
    [Parameter]
    public string? TruthXColumn { get; init; }

    /// <summary>As 'yColumn', for the truth.</summary>
    [Parameter]
    public string? TruthYColumn { get; init; }

    /// <summary>As 'zColumn', for the truth.</summary>
    [Parameter]
    public string? TruthZColumn { get; init; }

    /// <summary>As 'idColumn', for the truth.</summary>
    [Parameter]
    public string? TruthIdColumn { get; init; }

    /// <summary>As 'body', for the truth.</summary>
    [Parameter]
    public string? TruthBody { get; init; }

    /// <summary>As 'lengthUnit', for the truth.</summary>
    [Parameter]
    public LengthUnit? TruthLengthUnit { get; init; }

    /// <summary>As 'timeUnit', for the truth.</summary>
    [Parameter]
    public TimeUnit? TruthTimeUnit { get; init; }

    /// <summary>The truth's frames a second, where it counts them and has no times.</summary>
    [Parameter(Unit = "Hz", Min = 1e-6, Max = 1e6)]
    public double? TruthRate { get; init; }

    /// <summary>As 'up', for the truth.</summary>
    [Parameter]
    public UpAxis? TruthUp { get; init; }

    private ColumnChoices Columns =>
        new(Context.Name)
        {
            Time = Own(TimeColumn, "t"),
            X = Own(XColumn, "x"),
            Y = Own(YColumn, "y"),
            Z = Own(ZColumn, "z"),
            Id = IdColumn,
            Doppler = Own(DopplerColumn, "doppler"),
            Body = Body,
            LengthUnit = LengthUnit,
            DopplerUnit = DopplerUnit,
            TimeUnit = TimeUnit,
            Rate = ScanRate,
            Up = Up,
        };

    private ColumnChoices TruthColumns =>
        new(Context.Name, IsTruth: true)
        {
            Time = TruthTimeColumn,
            X = TruthXColumn,
            Y = TruthYColumn,
            Z = TruthZColumn,
            Id = TruthIdColumn,
            Body = TruthBody,
            LengthUnit = TruthLengthUnit,
            TimeUnit = TruthTimeUnit,
            Rate = TruthRate,
            Up = TruthUp,
        };

    /// <summary>Opens the input. One whose coordinates the user has named is a table, which no reader need recognise.</summary>
    private protected OpenedInput OpenWithColumns(string path, bool isTable = false)
    {
        var namesPlaces = Columns is not { X: null, Y: null };
        if (namesPlaces && TruthFile is not null && PlaceTable.Find(TableFile.Of(path, Context), Columns) is null)
            throw new InputException(
                $"{path} has no columns '{XColumn ?? "x"}' and '{YColumn ?? "y"}'. "
                    + $"For those of {TruthFile}, set {TruthColumns.Option("xColumn")} and {TruthColumns.Option("yColumn")}."
            );
        var input = isTable || namesPlaces ? Adopt(new PlacesInput(Readers.Request(path, Site, Context))) : OpenInput(path);
        (input as PlacesInput)?.Choices = Columns;
        return input;
    }

    /// <summary>The truth that --truth names, or else the input's own.</summary>
    private protected Feed<Tracks>? OpenTruth()
    {
        var offset = (Opened as Recording)?.TruthOffset ?? (Site is null ? 0 : SiteFile.Load(Site, Context).TruthOffset);
        var truth =
            TruthFile is not null ? TrackTables.Truth(TruthFile, offset, TruthColumns, Context)
            : Opened is Recording recording ? recording.Truth(TruthColumns)
            : Opened!.Truth();
        return truth is null || Opened!.IsLive || (TruthFile is null && Opened is not Recording) ? truth : OnCaptureClock(truth);
    }

    // The usual name of a column that may be absent, as a receipt has it, is no choice.
    private static string? Own(string? heading, string usual) => heading == usual ? null : heading;

    /// <summary>A capture's times start at 0, so truth in Unix time is moved by the capture's own wall clock.</summary>
    private Feed<Tracks> OnCaptureClock(Feed<Tracks> truth)
    {
        if (
            truth.Messages.FirstOrDefault().Time < 1e9
            || Opened!.Packets()?.Messages.FirstOrDefault() is not { IsIdle: false, Time: < 1e9 } first
        )
            return truth;
        var start = first.Value.WallClock - first.Time;
        if (double.IsNaN(start))
        {
            Context.Warn(
                "The truth is in Unix time, and the capture has no wall clock to meet it by. "
                    + $"Give \"truthOffset\" in {SiteFile.Name}: minus the Unix time at which the capture starts."
            );
            return truth;
        }

        Context.Note($"The truth is in Unix time, and meets the capture by its wall clock, which starts at {start:0.###} s.");
        return truth with { Messages = truth.Messages.Select(instant => new Timed<Tracks>(instant.Time - start, instant.Value)) };
    }
}
