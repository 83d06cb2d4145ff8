using Wavegraph.Formats;
using Wavegraph.Io.Tables;

namespace Wavegraph.Io.Recordings;

/// <summary>A folder with a site, and perhaps truth, a route and a calibration. Its CSI comes from the first other reader that knows the folder.</summary>
internal sealed class Recording : OpenedInput, IDisposable
{
    private readonly string folder,
        sitePath;
    private readonly NodeContext context;
    private readonly SiteFile file;
    private OpenedInput? csi;
    private Recording? calibration;

    public Recording(string folder, string sitePath, NodeContext context)
    {
        (this.folder, this.sitePath, this.context) = (folder, sitePath, context);
        file = SiteFile.Load(sitePath, context);
        file.ToRoom(sitePath);
    }

    public override string Format => "recording";

    public override bool IsLive => Csi?.IsLive ?? false;

    public double TruthOffset => file.TruthOffset;

    private OpenedInput? Csi =>
        csi ??= context
            .Extensions<IReader>()
            .Where(reader => reader is not RecordingReader)
            .Select(reader => reader.TryOpen(Readers.Request(folder, sitePath, context)))
            .FirstOrDefault(input => input is not null);

    public override Feed<IMessage>? Stream(string portType) => Csi?.Stream(portType);

    public override Feed<CsiPacket>? Packets() => Csi?.Packets();

    public override Feed<CsiFrame> Frames() =>
        Csi?.Frames()
        ?? throw new InputException(
            $"{folder} has no csi.npy, and {sitePath} names no captures. "
                + "Add the array, \"array\" with its \"file\", or \"radios\" with each one's \"capture\"."
        );

    public override Feed<Tracks>? Truth() => Truth(new(IsTruth: true));

    public Feed<Tracks>? Truth(ColumnChoices choices)
    {
        var truth =
            Readers.Find(folder, "truth.csv") is { } truthPath ? TrackTables.Truth(truthPath, TruthOffset, choices, context)
            : file.Array?.Truth is null ? null
            : Csi?.Truth();
        if (Readers.Find(folder, "route.csv") is not { } routePath)
            return truth;
        return new((truth?.Header ?? StreamHeader.Empty).WithPart(TrackTables.Route(routePath, context)), truth?.Messages ?? []);
    }

    public override Feed<ReferencePoint>? Calibration()
    {
        if (Readers.Find(folder, "calibration") is not { } inner || !Directory.Exists(inner))
            return null;
        calibration ??= new(inner, Readers.Find(inner, SiteFile.Name) ?? sitePath, context);
        var frames = calibration.Frames();
        var places = TrackTables.Places(Path.Combine(inner, "truth.csv"), calibration.file.TargetHeight, context);
        return new(frames.Header, Pair(frames.Messages, places, inner));
    }

    public void Dispose()
    {
        (csi as IDisposable)?.Dispose();
        calibration?.Dispose();
    }

    private static IEnumerable<Timed<ReferencePoint>> Pair(IEnumerable<Timed<CsiFrame>> frames, IReadOnlyList<Point3> places, string folder)
    {
        var count = 0;
        foreach (var frame in frames)
        {
            if (count++ < places.Count)
                yield return new(frame.Time, new(frame.Value, places[count - 1]));
        }

        if (count != places.Count)
            throw new InputException(
                $"{folder} has {Words.Count(count, "frame")}, and its truth.csv has {Words.Count(places.Count, "row")}. "
                    + "Give one row for each frame."
            );
    }
}
