using System.Diagnostics;

namespace Wavegraph.Tests.Support;

public sealed record Outcome(int ExitCode, string Output, string Error);

/// <summary>Runs programs, the built tool among them, as a user would.</summary>
public static class Command
{
    // This only guards against a hang, and vectors in software are up to 70 times slower.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(System.Numerics.Vector.IsHardwareAccelerated ? 5 : 60);

    public static string ToolFolder => Repository.OutputOf("Wavegraph.Cli");

    /// <summary>WAVEGRAPH_TOOL names a precompiled one, which starts several times as fast.</summary>
    public static string Tool =>
        Environment.GetEnvironmentVariable("WAVEGRAPH_TOOL")
        ?? Path.Combine(ToolFolder, OperatingSystem.IsWindows() ? "Wavegraph.Cli.exe" : "Wavegraph.Cli");

    public static Outcome Wavegraph(params string[] arguments) => Run(Tool, arguments);

    public static Outcome Run(
        string program,
        IEnumerable<string> arguments,
        string? folder = null,
        Dictionary<string, string>? environment = null
    )
    {
        using var process = Start(program, arguments, folder, environment);
        return Finish(process);
    }

    public static Process Start(
        string program,
        IEnumerable<string> arguments,
        string? folder = null,
        Dictionary<string, string>? environment = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Path.GetTempPath(),
        };

        // The plugins that the developer has installed stay out of the tests.
        start.Environment["WAVEGRAPH_HOME"] = Repository.PathOf("artifacts/no-home");
        foreach (var (name, value) in environment ?? [])
            start.Environment[name] = value;
        return Process.Start(start)!;
    }

    public static Outcome Finish(Process process)
    {
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (process.WaitForExit(Patience))
            return new(process.ExitCode, output.Result, error.Result);
        process.Kill(entireProcessTree: true);
        throw new TimeoutException($"{process.StartInfo.FileName} {string.Join(' ', process.StartInfo.ArgumentList)} did not end.");
    }
}
