using System.Runtime.CompilerServices;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Nexmon;

/// <summary>The Nexmon datagrams of a pcap or pcapng file.</summary>
internal sealed class NexmonLog(PacketFile file, NexmonChip? statedChip) : PacketLog
{
    private readonly IEnumerator<Timed<Datagram>> datagrams = file.Datagrams().GetEnumerator();
    private long others;

    private NexmonJoiner Joiner => field ??= new(statedChip) { NewValues = NewValues };

    [MethodImpl(Simd.Hot)]
    public override CsiPacket? Next()
    {
        while (datagrams.MoveNext())
        {
            if (NexmonDatagram.Parse(datagrams.Current.Value.Payload) is not { } part)
                others++;
            else if (Joiner.Add(part, datagrams.Current.Time) is { } whole)
                return whole;
        }

        var last = Joiner.Flush();
        (OtherRecords, DamagedBytes, TrailingBytes) = (others + file.OtherPackets, file.DamagedBytes, file.TrailingBytes);
        Chip = Joiner.Chip;
        return last;
    }

    public override void Report(string name, NodeContext context) => context.Count("datagrams", Joiner.Datagrams);
}
