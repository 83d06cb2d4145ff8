using Newtonsoft.Json.Linq;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>One <c>wavegraph run</c> as a whole process, with its receipt.</summary>
public sealed record ToolRun(double Seconds, double PeakMegabytes, JObject Receipt)
{
    public double SignalSeconds => (double)Receipt["signalSeconds"]!;

    public static string Tool => ToolProcess.Tool;

    public static ToolRun BestOf(int times, params string[] arguments) =>
        Enumerable.Range(0, times).Select(_ => Once(arguments)).MinBy(run => run.Seconds)!;

    public static ToolRun Once(params string[] arguments)
    {
        using var scratch = new Scratch();
        var process = ToolProcess.Measure(["run", .. arguments, "--out", scratch.Folder]);
        return new(process.Seconds, process.PeakMegabytes, JObject.Parse(File.ReadAllText(scratch["run.json"])));
    }
}
