using System.Globalization;
using Wavegraph.Formats;

namespace Wavegraph.Arrays.Writing;

/// <summary>Writes frames for other tools, as .npy, .mat, .h5 or .csv, or as a recording folder.</summary>
/// <remarks>Arrays are single-precision complex [frame, link, subcarrier]. A lost link is NaN.</remarks>
[Node("io.write-frames")]
public sealed class FramesWriter : Sink<CsiFrame>, IDisposable
{
    private readonly List<StreamWriter> tables = [];
    private FrameStore? store;
    private Stream? file;
    private RecordingWriter? recording,
        calibration;
    private TrackCsv? truth,
        places;
    private double? nobodyAt;
    private bool hasTruth;

    /// <summary>The truth or the route, which a recording folder keeps.</summary>
    [Port(Optional = true)]
    public Input<Tracks> Truth { get; } = new();

    /// <summary>The calibration recording, which a recording folder keeps.</summary>
    [Port(Optional = true, ReadFirst = true)]
    public Input<ReferencePoint> Calibration { get; } = new();

    /// <summary>The file's name in the output folder, whose ending gives the format. With none, the folder becomes a recording.</summary>
    [Parameter]
    public string? File { get; init; }

    private string? Ending => Path.GetExtension(File)?.ToLowerInvariant();

    public void Dispose() => Array.ForEach<IDisposable?>([store, file, recording, calibration, .. tables], part => part?.Dispose());

    protected override void Open(StreamHeader input)
    {
        if (Ending is not (null or ".npy" or ".mat" or ".h5" or ".hdf5" or ".csv"))
            throw new InputException(
                $"{File} does not end in a format that can be written. "
                    + "Choose .npy, .mat, .h5 or .csv, a name with no ending for a recording folder, or with 'wavegraph convert' .parquet."
            );
        if (File is null)
        {
            OpenRecording(input);
            return;
        }

        (file, store) = (Context.CreateFile(File), new(input, Context.CreateScratchFile(), Context.CreateScratchFile()));
        if (Truth.IsPresent || Calibration.IsPresent)
            WarnOfLoss(
                Truth.IsPresent && Calibration.IsPresent ? "truth and calibration"
                : Truth.IsPresent ? "truth"
                : "calibration"
            );
    }

    protected override void Process(CsiFrame message)
    {
        recording?.Add(Time, message);
        store?.Add(Time, message);
        if (store?.Frames == 1 && !message.Clocks.IsEmpty)
            WarnOfLoss("frames' receive times and carrier offsets");
    }

    protected override void Finish()
    {
        var frames = store ?? recording!.Store;
        if (frames.Frames == 0)
            throw new InputException("The input gave no frames, so there is nothing to write. Check it with 'wavegraph inspect'.");
        recording?.Finish();
        calibration?.Finish();
        if (nobodyAt is { } end)
            truth!.Write(end, null);
        if (Ending is ".mat")
            MatWriter.Write(file!, frames);
        else if (Ending is ".h5" or ".hdf5")
            HdfWriter.Write(file!, frames);
        else if (Ending is ".csv")
            WriteCsv(file!, frames);
        else if (Ending is ".npy")
            frames.WriteValues(file!);

        var links = Words.Count(frames.Links, "link");
        Context.Report("csi", $"complex [{Words.Count(frames.Frames, "frame")}, {links}, {Words.Count(frames.Subcarriers, "subcarrier")}]");
    }

    private void WarnOfLoss(string what) =>
        Context.Warn($"{File} does not keep the {what}. A recording folder does: give a name with no ending.");

    private void OpenRecording(StreamHeader input)
    {
        recording = new("", input, Context);
        if (Calibration.IsPresent)
        {
            calibration = new("calibration/", Calibration.Header, Context);
            places = StartTable(calibration);
            Calibration.OnMessage(point =>
            {
                calibration.Add(Time, point.Frame);
                places.Write(Time, new(1, point.Position.X, point.Position.Y) { Z = point.Position.Z, HasVelocity = false });
            });
        }

        if (!Truth.IsPresent)
            return;
        Truth.OnMessage(KeepTruth);
        if (Truth.Header.FindPart<Route>() is not { } route)
            return;
        using var csv = new StreamWriter(recording.Create("route.csv"));
        csv.Write(
            $"x,y\n{string.Concat(route.Points.Select(point => string.Create(CultureInfo.InvariantCulture, $"{point.X},{point.Y}\n")))}"
        );
    }

    private TrackCsv StartTable(RecordingWriter folder)
    {
        tables.Add(new(folder.Create("truth.csv")));
        tables[^1].Write(TrackCsv.Headings() + "\n");
        return new(tables[^1], "R");
    }

    // A scene may start and end with nobody in it, which its first and last rows then say.
    private void KeepTruth(Tracks present)
    {
        truth ??= StartTable(recording!);
        if (present.Items.Count == 0 && !hasTruth)
            truth.Write(Time, null);
        (nobodyAt, hasTruth) = (present.Items.Count == 0 && hasTruth ? Time : null, true);
        foreach (var track in present.Items)
            truth.Write(Time, track);
    }

    private static void WriteCsv(Stream file, FrameStore store)
    {
        using var csv = new StreamWriter(file, bufferSize: 1 << 16);
        var (values, times, band) = (store.Values, store.Times, store.Header.Axes[^1].Values);
        csv.Write($"t,link,{(store.OffsetsHz.Length > 0 ? "offsetHz" : "subcarrier")},re,im\n");
        for (var frame = 0; frame < store.Frames; frame++)
        {
            var (time, pairs) = (FrameStore.Read<double>(times, 1)[0], FrameStore.Read<float>(values, 2 * store.Links * store.Subcarriers));
            for (var i = 0; i < pairs.Length / 2; i++)
                csv.Write(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{time:0.#########},{i / band.Count},{band[i % band.Count]},{pairs[2 * i]},{pairs[2 * i + 1]}\n"
                    )
                );
        }
    }
}
