using System.Globalization;
using Wavegraph.Algorithms.Formats;
using Wavegraph.Io.Arrays;

namespace Wavegraph.Io.Export;

/// <summary>Writes frames for other tools, as .npy, .mat, .h5 or .csv, or as a recording folder.</summary>
/// <remarks>Arrays are single-precision complex [frame, link, subcarrier]. A lost link is NaN.</remarks>
[Node("io.write-frames")]
public sealed class FramesWriter : Sink<CsiFrame>, IDisposable
{
    private FrameStore? store;
    private ReadingStore<double>? clocks;
    private ReadingStore<float>? offsets;

    /// <summary>The file's name in the output folder, whose ending gives the format. With none, the folder becomes a recording.</summary>
    [Parameter]
    public string? File { get; init; }

    private string? Ending => Path.GetExtension(File)?.ToLowerInvariant();

    public void Dispose()
    {
        store?.Dispose();
        clocks?.Dispose();
        offsets?.Dispose();
    }

    protected override void Open(StreamHeader input)
    {
        if (Ending is not (null or ".npy" or ".mat" or ".h5" or ".hdf5" or ".csv"))
            throw new InputException(
                $"{File} does not end in a format that can be written. "
                    + "Choose .npy, .mat, .h5 or .csv, or a name with no ending for a recording folder."
            );
        store = new(input, Context.CreateScratchFile(), Context.CreateScratchFile());
        if (File is null)
            (clocks, offsets) = (new(store.Links, "f8", Context), new(store.Links, "f4", Context));
    }

    protected override void Process(CsiFrame message)
    {
        store!.Add(Time, message);
        if (File is not null && store.Frames == 1 && !message.Clocks.IsEmpty)
            Context.Warn(
                $"{File} does not keep the frames' receive times and carrier offsets. A recording folder does: give a name with no ending."
            );
        clocks?.Add(message.Clocks);
        offsets?.Add(message.CarrierOffsets);
    }

    protected override void Finish()
    {
        if (store!.Frames == 0)
            throw new InputException("The input gave no frames, so there is nothing to write. Check it with 'wavegraph inspect'.");
        using var file = Context.CreateFile(File ?? "csi.npy");
        if (Ending is ".mat")
            MatWriter.Write(file, store);
        else if (Ending is ".h5" or ".hdf5")
            HdfWriter.Write(file, store);
        else if (Ending is ".csv")
            WriteCsv(file, store);
        else
            WriteNpy(file, new("c8", [store.Frames, store.Links, store.Subcarriers]), store.Values);
        if (File is null)
        {
            using var times = Context.CreateFile("time.npy");
            WriteNpy(times, new("f8", [store.Frames]), store.Times);
            clocks?.Write("clock.npy");
            offsets?.Write("cfo.npy");
            SiteWriter.Write(Context.CreateFile(SiteFile.Name), store.Header, capture: null);
        }

        var links = Words.Count(store.Links, "link");
        Context.Report("csi", $"complex [{Words.Count(store.Frames, "frame")}, {links}, {Words.Count(store.Subcarriers, "subcarrier")}]");
    }

    private static void WriteNpy(Stream file, NpyHeader header, Stream data)
    {
        header.Write(file);
        data.CopyTo(file);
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
