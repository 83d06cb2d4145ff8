using System.Diagnostics;
using Newtonsoft.Json.Linq;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>One <c>wavegraph run</c> as a whole process. WAVEGRAPH_TOOL names an installed tool to measure in place of the built one.</summary>
public sealed record ToolRun(double Seconds, double PeakMegabytes, JObject Receipt)
{
    public double SignalSeconds => (double)Receipt["signalSeconds"]!;

    public static string Tool => Environment.GetEnvironmentVariable("WAVEGRAPH_TOOL") ?? Command.Tool;

    public static ToolRun BestOf(int times, params string[] arguments) =>
        Enumerable.Range(0, times).Select(_ => Once(arguments)).MinBy(run => run.Seconds)!;

    public static ToolRun Once(params string[] arguments)
    {
        using var scratch = new Scratch();
        var (clock, peak) = (Stopwatch.StartNew(), 0L);
        using var process = Command.Start(Tool, ["run", .. arguments, "--out", scratch.Folder]);
        while (!process.WaitForExit(20))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the two calls.
            }
        }

        var seconds = clock.Elapsed.TotalSeconds;
        return Command.Finish(process) is { ExitCode: not 0 } failed
            ? throw new InvalidOperationException(failed.Error)
            : new(seconds, peak / 1e6, JObject.Parse(File.ReadAllText(scratch["run.json"])));
    }
}
