using System.Numerics;
using Parquet.Serialization;

namespace Wavegraph.Tests.Arrays;

public sealed class TabulateTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_folder_becomes_one_table_whose_text_stays_text()
    {
        WriteFolder();

        var outcome = Command.Wavegraph("convert", scratch["data"], scratch["data/all.csv"]).Succeeded();

        var lines = File.ReadAllLines(scratch["data/all.csv"]);
        var (header, first, last) = (lines[0].Split(','), lines[1].Split(','), lines[^1].Split(','));
        Assert.Equal((7, 7 + 2 * 243), (lines.Length, header.Length));
        Assert.Equal(["file", "t", "wallTime", "radio", "sender", "rssi", "label", "amplitude_-122"], header[..8]);
        Assert.Equal(["'=walk/a.csv", "0", "1700000000.5", "0", "02:00:00:00:00:07", "-57", "'@home", ""], first[..8]);
        Assert.Equal(("5", "0.9272952"), (first[Array.IndexOf(header, "amplitude_-3")], first[Array.IndexOf(header, "phase_-3")]));
        Assert.Equal(("sit/b.pcap", "-52", ""), (last[0], last[5], last[6]));
        Assert.Contains("notes.txt", outcome.Error);
        Assert.Contains("6 rows from 2 files", Command.Wavegraph("convert", scratch["data"], scratch["again.csv"]).Succeeded().Output);
    }

    [Fact]
    public async Task Parquet_has_the_same_rows_with_types_and_nulls()
    {
        WriteFolder();

        Command.Wavegraph("convert", scratch["data"], scratch["all.parquet"]).Succeeded();

        await using var file = File.OpenRead(scratch["all.parquet"]);
        var rows = (await ParquetSerializer.DeserializeUntypedAsync(file, cancellationToken: TestContext.Current.CancellationToken)).Data;
        Assert.Equal((6, "@home", -57.0, 5f), (rows.Count, rows[0]["label"], rows[0]["rssi"], rows[0]["amplitude_-3"]));
        Assert.Null(rows[0].TryGetValue("amplitude_-122", out var missing) ? missing : null);
    }

    [Fact]
    public void A_table_reads_back_as_the_frames_of_its_capture()
    {
        var capture = scratch.Write("capture", VendorFiles.Of("feitcsi", 10));

        Command.Wavegraph("convert", capture, scratch["table.csv"], "--table").Succeeded();

        var (before, after) = (Inputs.Frames(capture), Inputs.Frames(scratch["table.csv"]));
        Assert.Equal(before.Header.Axes[^1].Values, after.Header.Axes[^1].Values);
        Assert.Equal(before.Messages[9].Time, after.Messages[9].Time, 1e-9);
        Assert.InRange((before.Messages[9].Value[1, 40] - after.Messages[9].Value[1, 40]).Magnitude, 0, 1e-4);
    }

    [Fact]
    public void An_array_s_table_reads_back_as_its_frames()
    {
        Command.Wavegraph("convert", scratch.Write("capture", VendorFiles.Of("atheros", 5)), scratch["csi.mat"]).Succeeded();

        Command.Wavegraph("convert", scratch["csi.mat"], scratch["table.csv"], "--table").Succeeded();

        var (before, after) = (Inputs.Frames(scratch["capture"]).Messages, Inputs.Frames(scratch["table.csv"]).Messages);
        Assert.Equal((5, 6, 56), (after.Count, after[4].Value.Links, after[4].Value.Subcarriers));
        Assert.Equal(before[4].Time, after[4].Time, 1e-9);
        Assert.InRange((before[4].Value[5, 40] - after[4].Value[5, 40]).Magnitude, 0, 1e-4);
    }

    [Fact]
    public void A_subcarrier_keeps_its_column_on_either_side_of_a_secondary_channel()
    {
        var capture = scratch.Write("capture", VendorFiles.Esp32Line(0, secondary: 1) + VendorFiles.Esp32Line(1, secondary: 2));

        Assert.Contains(
            "2 rows from 1 file, with 52 subcarriers",
            Command.Wavegraph("convert", capture, scratch["a.parquet"]).Succeeded().Output
        );
    }

    private void WriteFolder()
    {
        var lines = Enumerable
            .Range(0, 3)
            .Select(packet =>
                VendorFiles
                    .Esp32Line(packet, packet / 100.0, _ => new Complex(3, 4))
                    .Split(",\"")[1]
                    .Insert(0, $"{1_700_000_000.5 + packet},02:00:00:00:00:07,-57,@home,\"")
            );
        scratch.Write("data/=walk/a.csv", "time,mac,rssi,label,csi\n" + string.Concat(lines));
        scratch.Write("data/sit/b.pcap", VendorFiles.Of("nexmon", 3));
        scratch.Write("data/notes.txt", "Two rooms.");
    }
}
