using System.Diagnostics;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>The tool as a whole process, watched from outside. WAVEGRAPH_TOOL names an installed tool to measure in place of the built one.</summary>
public sealed record ToolProcess(double Seconds, double CpuSeconds, double PeakMegabytes)
{
    public static string Tool => Command.Tool;

    public static ToolProcess Measure(params string[] arguments)
    {
        var (clock, peak, cpu) = (Stopwatch.StartNew(), 0L, TimeSpan.Zero);
        using var process = Command.Start(Tool, arguments);
        while (!process.WaitForExit(20))
        {
            try
            {
                process.Refresh();
                (peak, cpu) = (Math.Max(peak, process.PeakWorkingSet64), process.TotalProcessorTime);
            }
            catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
            {
                // It ended between the calls.
            }
        }

        var seconds = clock.Elapsed.TotalSeconds;
        return Command.Finish(process) is { ExitCode: not 0 } failed
            ? throw new InvalidOperationException(failed.Error)
            : new(seconds, cpu.TotalSeconds, peak / 1e6);
    }
}
