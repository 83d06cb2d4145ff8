using System.CommandLine;
using Wavegraph.Runtime.Execution;
using Wavegraph.Runtime.Planning;

namespace Wavegraph.Cli.Commands;

internal static class ReadCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("FILE")
        {
            Description = "A capture, an array, a recording folder, a scene, or a live input until Ctrl+C.",
        };
        var command = new Command("read", "Writes a capture's frames to standard output as blocks, for another program.") { input };
        var source = new SourceOptions(command);
        command.SetAction(
            async (parsed, _) =>
            {
                var planner = new Planner(Installation.Catalog(parsed.GetValue(Installation.PluginsOption)), Installation.Graphs);
                var isLive = false;
                using var interrupts = new Interrupts("Stopping.");
                using var run = new GraphRun(
                    planner.PlanFile(Installation.Graphs.Shipped("commands/read"), source.Request(parsed, parsed.GetRequiredValue(input))),
                    new()
                    {
                        Drain = interrupts.Drain,
                        Abort = interrupts.Abort,
                        OnWarning = warning => Errors.Warn(warning.Text),
                        OnAnnouncement = line =>
                        {
                            isLive = true;
                            Terminal.Say(line);
                        },

                        // So little is done to a frame that the collector's copying of those in flight would take half the time.
                        BatchBytes = 1 << 17,
                        BatchesInFlight = 4,
                    }
                );
                await run.RunAsync();

                // Only a live input ends by being stopped.
                return run.WasCutShort && !isLive
                    ? throw new IOException("The reading was stopped before the end of the input.")
                    : ExitCode.Done;
            }
        );
        return command.WithExamples("read rx1.dat | my-program", "read capture.pcap --set source.sender=all | my-program");
    }
}
