using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Wavegraph.Cli;

/// <summary>The first Ctrl+C, request to terminate or closed terminal drains the run. The second aborts it.</summary>
internal sealed class Interrupts : IDisposable
{
    // The timeout command, for one, signals a process and then its whole group. No person presses twice so quickly.
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(0.2);

    private readonly CancellationTokenSource drain = CancellationTokenSource.CreateLinkedTokenSource(Caller.Current.Drain),
        abort = CancellationTokenSource.CreateLinkedTokenSource(Caller.Current.Abort);
    private readonly PosixSignalRegistration[] registrations;
    private readonly string farewell;
    private long firstHeard;

    public Interrupts(string farewell = "Stopping: what has been read is finished and written. Press Ctrl+C again to abort.")
    {
        this.farewell = farewell;
        registrations = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP], signal =>
            PosixSignalRegistration.Create(signal, Handle)
        );
    }

    public CancellationToken Drain => drain.Token;

    public CancellationToken Abort => abort.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        drain.Dispose();
        abort.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        // A third one ends the process in the usual way.
        signal.Cancel = !abort.IsCancellationRequested;

        // A closed terminal may be reported twice, and nobody is there to read the farewell.
        if (signal.Signal == PosixSignal.SIGHUP)
        {
            drain.Cancel();

            // Windows ends the process as soon as this returns, and otherwise after five seconds.
            if (OperatingSystem.IsWindows())
                Thread.Sleep(TimeSpan.FromSeconds(5));
            return;
        }

        if (Interlocked.CompareExchange(ref firstHeard, Stopwatch.GetTimestamp(), 0) is not 0 and var first)
        {
            if (Stopwatch.GetElapsedTime(first) > Echo)
                abort.Cancel();
            return;
        }

        Terminal.Say(farewell);
        drain.Cancel();
    }
}
