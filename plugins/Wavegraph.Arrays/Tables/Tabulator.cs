using Wavegraph.Formats;

namespace Wavegraph.Arrays.Tables;

/// <summary>Writes a capture, or every capture under a folder, as one table for machine learning with a row for each packet.</summary>
/// <remarks>
/// The columns are file, t, wallTime, radio, sender, rssi and label, and then the amplitude and the phase of each subcarrier, under
/// its number from the middle of its channel. What a packet lacks is empty.
/// </remarks>
[Node("io.tabulate", ExtendedBy = [typeof(IReader)])]
public sealed class Tabulator : InputNode
{
    /// <summary>The table's name in the output folder. It ends in .csv or .parquet.</summary>
    [Parameter]
    public string File { get; init; } = "packets.csv";

    protected override void Open()
    {
        var (path, ending) = (ChoosePath(), Path.GetExtension(File).ToLowerInvariant());
        if (ending is not (".csv" or ".parquet"))
            throw new InputException($"{File} does not end in a format for a table. Choose .csv or .parquet.");
        using var file = Context.CreateFile(File);
        using var rows = new PacketRows(Context.CreateScratchFile());
        var files = Site is null && Readers.IsPlainFolder(path) ? AddFolder(rows, path) : AddFile(rows, path);
        if (ending == ".csv")
            CsvTable.Write(file, rows);
        else
            ParquetTable.Write(file, rows).GetAwaiter().GetResult();
        Context.Report(
            "table",
            $"{Words.Count(rows.Count, "row")} from {Words.Count(files, "file")}, with {Words.Count(rows.Headings().Count / 2, "subcarrier")}"
        );
    }

    /// <summary>An array's frames as the packets of one radio, with a link for an antenna.</summary>
    private static IEnumerable<Timed<CsiPacket>>? AsPackets(OpenedInput input)
    {
        if (input.Frames() is not { } frames)
            return null;
        var (band, label) = (frames.Header.Axes[^1].Values, input.Findings().GetValueOrDefault("label") as string);
        int[] antennas = [.. Enumerable.Range(0, frames.Header.GetFrameShape().Links)];
        return frames.Messages.Select(frame => new Timed<CsiPacket>(
            frame.Time,
            new()
            {
                Csi = frame.Value,
                Antennas = antennas,
                OffsetsHz = band,
                Label = label,
            }
        ));
    }

    private int AddFile(PacketRows rows, string path)
    {
        if (LiveAddress.Is(path) || OpenInput(path).IsLive)
            throw new InputException(
                "The input is live. Record it with 'wavegraph run explore --set source.record=first.blocks', and convert that."
            );
        return Add(rows, Path.GetFileName(Path.TrimEndingDirectorySeparator(path)), Opened!, fewest: 1)
            ? 1
            : throw new InputException($"{path} ({Opened!.Format}) holds no CSI. Give a capture, an array, or a folder of them.");
    }

    // A site.json would give its captures a second time, and so would a table that was written here before.
    private int AddFolder(PacketRows rows, string folder)
    {
        bool Takes(string path, OpenedInput input) =>
            input.Format != "recording"
            && !CsvTable.StartsAt(Readers.Request(path, null, Context).Head.Span)
            && Add(rows, Path.GetRelativePath(folder, path).Replace('\\', '/'), input, fewest: input.Packets() is null ? 2 : 1);
        var files = 0;
        foreach (var (_, input) in Readers.OpenEach(folder, SearchOption.AllDirectories, Takes, Context))
        {
            (input as IDisposable)?.Dispose();
            files++;
        }

        return files;
    }

    private bool Add(PacketRows rows, string name, OpenedInput input, int fewest) =>
        (input.Packets()?.Messages ?? AsPackets(input)) is { } packets
        && rows.TryAdd(name, packets.Select(packet => Context.IsStopping ? throw new OperationCanceledException() : packet), fewest);
}
