namespace Wavegraph.Io.Captures;

/// <summary>Reads the logs of the Linux 802.11n CSI Tool.</summary>
[Extension(typeof(IReader), Order = 300)]
public sealed class Intel5300Reader : IReader
{
    public string Reads => "Intel 5300 logs";

    public OpenedInput? TryOpen(ReadRequest request) => IsLog(request.Head.Span) ? new Log(request.Path, request.Context) : null;

    private static bool IsLog(ReadOnlySpan<byte> head)
    {
        for (var at = 0; at + 2 < head.Length; at += Intel5300Record.SizeAt(head[at..]))
        {
            if (Intel5300Record.StartsAt(head[at..]))
                return true;
        }

        // A log that was cut or damaged at its start still has two good records in a row.
        for (var at = 0; at < head.Length; at++)
        {
            if (Intel5300Record.StartsAt(head[at..]) && Intel5300Record.StartsAt(head[Math.Min(head.Length, at + Intel5300Record.SizeAt(head[at..]))..]))
                return true;
        }

        return false;
    }

    private sealed class Log(string path, NodeContext context) : OpenedInput
    {
        private readonly string name = Path.GetFileName(path);
        private bool hasReported;

        public override string Format => "intel5300";

        public override Feed<CsiPacket> Packets() => new(StreamHeader.Empty, Read());

        private IEnumerable<Timed<CsiPacket>> Read()
        {
            using var file = context.OpenFile(path);
            var (log, clock) = (new Intel5300Log(file), new SteadyClock());
            for (var packet = log.Next(); packet is not null;)
            {
                var next = log.Next();
                yield return new(clock.TimeOf(packet.Clock, next?.Clock), packet);
                packet = next;
            }

            if (!hasReported)
                Report(log, clock);
            hasReported = true;
        }

        private void Report(Intel5300Log log, SteadyClock clock)
        {
            context.Count("otherRecords", log.OtherRecords);
            context.Count("damagedBytes", log.DamagedBytes);
            context.Count("trailingBytes", log.TrailingBytes);
            context.Count("lostPackets", log.LostPackets);
            context.Count("clockSteps", clock.Steps);
            // Loggers are stopped by a signal, so nearly every log ends inside a record and that deserves no warning.
            if (log.TrailingBytes > 0)
                context.Note($"{name} ends inside a record, which is left out ({Words.Count(log.TrailingBytes, "byte")}).");
            if (log.DamagedBytes > 0)
                context.Warn($"{name} is damaged: {Words.Count(log.DamagedBytes, "byte")} that are no records were skipped. Copy it again if you can.");
            if (log.InvalidPermutations > 0)
                context.Warn($"{name} names no distinct antennas in {Words.Count(log.InvalidPermutations, "packet")}, whose rows are taken as A, B, C.");
            if (clock.Steps > 0)
                context.Warn($"The clock of {name} steps out of order {Words.Count(clock.Steps, "time")}. Time is carried on from the packet before.");
        }
    }
}
