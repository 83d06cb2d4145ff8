using Wavegraph.Formats;
using Wavegraph.Io.PointClouds;

namespace Wavegraph.Io.Tables;

/// <summary>Reads a table of places as tracks or as point clouds, and a TI radar's serial output.</summary>
[Extension(typeof(IReader), Order = 9100)]
public sealed class TableReader : IReader
{
    public string Reads => "tables of tracks or of a radar's points";

    public OpenedInput? TryOpen(ReadRequest request) =>
        TiFrames.AreIn(new CaptureFile(request).Head.Span) || PlaceTable.Find(new(request), new()) is not null
            ? new PlacesInput(request)
            : null;

    public string? WhyNot(ReadRequest request) =>
        new TableFile(request).Describe() is { } table
            ? $"{request.Path} is {table}. None is seen to hold CSI, nor an x and a y. "
                + $"Name CSI with --set {request.Context.Name}.csiColumn=NAME or FIRST..LAST, or places with xColumn, yColumn and timeColumn. "
                + "A column's number serves as its name."
            : null;
}

/// <summary>Places with no CSI, which are read when the source has passed on what the user said of them.</summary>
internal sealed class PlacesInput(ReadRequest request) : OpenedInput
{
    private readonly CaptureFile file = new(request);

    public ColumnChoices Choices { get; set; } = new();

    public override string Format => TiFrames.AreIn(file.Head.Span) ? "ti-mmwave" : "table";

    public override Feed<Detections> Detections() =>
        new Scans(request.Path, Choices, request.Context).Of(
            Format == "table" ? new PointTable(new(request), Choices) : new TiFrames(file, Choices)
        );

    public override Feed<Tracks>? Tracks() => Format == "table" ? TrackTables.Tracks(request.Path, Choices, request.Context) : null;
}
