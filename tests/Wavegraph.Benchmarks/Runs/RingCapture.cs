namespace Wavegraph.Benchmarks.Runs;

/// <summary>The round-trip graph on a capture of an emulated ring, overheard copies and start-up included.</summary>
public sealed class RingCapture : IWholeRun
{
    public IEnumerable<Figure> Measure()
    {
        using var scratch = new Scratch();
        Command.Run(ToolRun.Tool, ["run", "examples/ring-capture", "--out", scratch.Folder]);
        var run = ToolRun.BestOf(3, "round-trip", "--input", scratch["reports.pcap"]);
        return
        [
            new(
                $"round-trip on a {run.SignalSeconds:0} s capture of {new FileInfo(scratch["reports.pcap"]).Length / 1e6:0} MB",
                run.Seconds,
                "s"
            ),
        ];
    }
}
