using Wavegraph.Formats;
using Wavegraph.Radios.Captures;

namespace Wavegraph.Radios.Logs;

/// <summary>A capture tool's file as packets on a steady clock, with an account of what was left out.</summary>
internal sealed class VendorCapture(string format, CaptureFile file, RadioOptions options, Func<Stream, PacketLog> start) : OpenedInput
{
    private readonly NodeContext context = file.Request.Context;
    private readonly string name = Path.GetFileName(file.Request.Path);
    private readonly PacketFilter? filter = PacketFilter.Of(options);
    private bool hasReported;

    public override string Format => format;

    public override Feed<CsiPacket> Packets() => new(StreamHeader.Empty, Packets(PacketValues.Kept));

    public IEnumerable<Timed<CsiPacket>> Packets(PacketValues values) => filter?.Apply(Read(values), name) ?? Read(values);

    private IEnumerable<Timed<CsiPacket>> Read(PacketValues values)
    {
        using var content = file.Open();
        var (log, clock) = (start(content), new SteadyClock());
        using var ownFile = log as IDisposable;
        log.Values = values;
        for (var packet = log.Next(); packet is not null;)
        {
            var number = log.PacketNumber;
            var next = log.Next();
            yield return new(clock.TimeOf(packet, number, next?.Clock), packet);
            packet = next;
        }

        if (!hasReported)
            Report(log, clock);
        hasReported = true;
    }

    private void Report(PacketLog log, SteadyClock clock)
    {
        if (log.Chip is { } chip)
            context.Report("chip", chip);
        context.Count("otherRecords", log.OtherRecords);
        context.Count("damagedBytes", log.DamagedBytes);
        context.Count("trailingBytes", log.TrailingBytes);
        context.Count("clockSteps", clock.Steps);

        // Loggers are stopped by a signal, so nearly every log ends inside a record and that deserves no warning.
        if (log.TrailingBytes > 0)
            context.Note($"{name} ends inside a record, which is left out ({Words.Count(log.TrailingBytes, "byte")}).");
        if (log.DamagedBytes > 0)
            context.Warn(
                $"{name} is damaged: {Words.Count(log.DamagedBytes, "byte")} that are no records were skipped. Copy it again if you can."
            );
        log.Report(name, context);
        if (clock.Steps > 0)
            context.Warn(
                $"The clock of {name} steps out of order {Words.Count(clock.Steps, "time")}. "
                    + (clock.Restart ?? "Time is carried on from the packet before.")
            );
    }
}
