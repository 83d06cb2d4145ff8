using System.Buffers.Binary;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>wifi-doppler on three synthetic Intel 5300 logs of an hour each, 930 MB in all, with a route to score against.</summary>
public sealed class HourOfCapture : IWholeRun
{
    private const int Rate = 400,
        Seconds = 3600;

    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        WriteRecording(scratch, Seconds);

        var run = ToolRun.BestOf(2, "wifi-doppler", "--input", scratch.Folder);

        yield return new("peak memory", run.PeakMegabytes, "MB", Most: 250);
        yield return new("whole process", run.SignalSeconds / run.Seconds, "times real time");
        yield return new(
            "report",
            (double)run.Receipt["outputs"]!.Single(file => (string?)file["path"] == "report.html")["bytes"]! / 1e6,
            "MB",
            Most: 5
        );
    }

    internal static void WriteRecording(Scratch scratch, int seconds)
    {
        scratch.Write("site.json", IntelLog.Site());
        scratch.Write("route.csv", "x,y\n1,1\n4,1\n4,4\n1,1\n");
        for (var radio = 0; radio < 3; radio++)
            WriteLog(scratch[$"rx{radio}.dat"], doppler: 10 * (radio + 1), seconds);
    }

    private static void WriteLog(string path, int doppler, int seconds)
    {
        var random = new Random(doppler);
        var second = Enumerable
            .Range(0, Rate)
            .Select(packet =>
                IntelLog.Record(0, (antenna, _, _) =>
                    20 + 20 * antenna + 5 * Sites.Tone(doppler, (double)packet / Rate) + 4 * random.NextDouble()
                )
            )
            .ToList();
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 20);
        for (var packet = 0; packet < Rate * seconds; packet++)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(second[packet % Rate].AsSpan(3), (uint)packet * (1_000_000 / Rate));
            file.Write(second[packet % Rate]);
        }
    }
}
