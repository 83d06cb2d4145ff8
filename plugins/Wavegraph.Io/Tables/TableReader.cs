using Wavegraph.Formats;
using Wavegraph.Io.PointClouds;

namespace Wavegraph.Io.Tables;

/// <summary>Reads a table with the columns t, x and y, as tracks or as point clouds.</summary>
[Extension(typeof(IReader), Order = 800)]
public sealed class TableReader : IReader
{
    public string Reads => "CSV tables with the columns t, x and y";

    public OpenedInput? TryOpen(ReadRequest request) =>
        Table.HasColumns(new MemoryStream(request.Head.ToArray()), "t", "x", "y") ? new Opened(request) : null;

    private sealed class Opened(ReadRequest request) : OpenedInput
    {
        public override string Format => "table";

        public override Feed<Detections> Detections() => new PointTable().Read(request.Path, request.Context);

        public override Feed<Tracks> Tracks() => TrackTables.Tracks(request.Path, request.Context);
    }
}
