using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;

namespace Wavegraph.Tests.Support;

/// <summary>A program that runs while a test acts on it. It never outlasts the test.</summary>
public sealed class Background : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly ConcurrentQueue<string> said = [];
    private readonly Task<string> output;

    public Background(string program, IEnumerable<string> arguments, Dictionary<string, string>? environment = null)
    {
        Process = Command.Start(program, arguments, environment: environment);
        Process.ErrorDataReceived += (_, line) => said.Enqueue(line.Data ?? "");
        Process.BeginErrorReadLine();
        output = Process.StandardOutput.ReadToEndAsync();
    }

    public Process Process { get; }

    /// <summary>Its standard error so far.</summary>
    public string Said => string.Join('\n', said);

    public static Background Wavegraph(params string[] arguments) => new(Command.Tool, arguments);

    public Background Until(string words) => Until(() => Said.Contains(words, StringComparison.Ordinal));

    public Background Until(Func<bool> holds)
    {
        for (var clock = Stopwatch.StartNew(); !holds(); Thread.Sleep(20))
        {
            if (Process.HasExited)
                Process.WaitForExit();
            if ((Process.HasExited || clock.Elapsed > Patience) && !holds())
            {
                Process.Kill();
                throw new TimeoutException($"{Process.StartInfo.FileName} did not get there. It said:\n{Said}");
            }
        }

        return this;
    }

    public void Signal(string name) => Command.Run("kill", [$"-{name}", Process.Id.ToString(CultureInfo.InvariantCulture)]);

    /// <summary>Drains a run as Ctrl+C does, by a signal that is not ignored where the tests run in the background.</summary>
    public Outcome Stop()
    {
        Signal("TERM");
        return Finish();
    }

    public Outcome Finish()
    {
        Until(() => Process.HasExited).Process.WaitForExit();
        return new(Process.ExitCode, output.Result, Said);
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }
}
