using System.Diagnostics;
using Wavegraph.Formats;
using Wavegraph.Radios.Atheros;
using Wavegraph.Radios.Esp32;
using Wavegraph.Radios.Intel;
using Wavegraph.Radios.Logs;
using Wavegraph.Radios.Nexmon;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>Each reader on a synthetic file of 100 MB, against twice csiread's rate, and the memory that a capture of 2 GB takes.</summary>
public sealed class CaptureReaders : IWholeRun
{
    internal const string ReadingGraph = """
        { "nodes": { "source": { "type": "io.source" }, "gain": { "type": "calibration.normalise-gain", "inputs": { "in": "source.frames" } } } }
        """;

    private const int Packets = 2000,
        PcapHeader = 24;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        (string Format, double Csiread, Func<Stream, PacketLog> Start)[] readers =
        [
            ("intel5300", 169, file => new Intel5300Log(file)),
            ("atheros", 439, file => new AtherosLog(file, (0, false))),
            ("nexmon", 305, file => new NexmonLog(PacketFile.Open(file, []), null)),
            ("esp32", 38, file => new Esp32Log(file, usesHt: false)),
        ];
        foreach (var (format, csiread, start) in readers)
        {
            var bytes = Write(scratch[format], format, 100e6);
            yield return new(
                format,
                bytes / 1e6 / Enumerable.Range(0, 7).Min(_ => Seconds(scratch[format], start)),
                "MB/s",
                Least: 2 * csiread
            );
        }

        Write(scratch["large"], "nexmon", 2e9);
        var graph = scratch.Write("read.json", ReadingGraph);
        yield return new("peak memory on 2 GB of Nexmon", ToolRun.Once(graph, "--input", scratch["large"]).PeakMegabytes, "MB", Most: 200);
    }

    internal static long Write(string path, string format, double bytes)
    {
        var piece = VendorFiles.Of(format, Packets);
        using var file = File.Create(path);
        while (file.Length < bytes)
            file.Write(piece.AsSpan(format == "nexmon" && file.Length > 0 ? PcapHeader : 0));

        // Or the disk would be written while the reader is timed.
        file.Flush(flushToDisk: true);
        return file.Length;
    }

    private static double Seconds(string path, Func<Stream, PacketLog> start)
    {
        using var file = File.OpenRead(path);
        var (clock, log, packets) = (Stopwatch.StartNew(), start(file), 0);
        while (log.Next() is not null)
            packets++;
        return packets > 0 && packets % Packets == 0
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"{path} gave {packets} packets.");
    }
}
