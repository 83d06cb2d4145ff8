using Wavegraph.Formats;
using Wavegraph.Radios.Esp32;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Tables;

/// <summary>One pass over a table of CSI. Rows that are damaged are counted and left out.</summary>
internal sealed class CsiTableLog(CsiCells cells, PacketColumns columns, bool usesHt) : PacketLog, IDisposable
{
    // No more packets than this are held back to be spread over one stamp.
    private const int MostInOneStamp = 10_000,
        MostNames = 64;

    private readonly Table table = cells.Layout.Open(isLog: true);
    private readonly PacketClocks clocks = columns.Clocks;
    private readonly Esp32Bands bands = new(usesHt);
    private readonly Band? numbered = cells.Subcarriers is { } numbers ? new(numbers, (_, _) => true) : null;
    private readonly Dictionary<string, long?> senders = [];
    private readonly Queue<CsiPacket> spread = new();
    private CsiPacket? held;
    private double interval;
    private long packets,
        damaged;
    private int firstDamaged;

    public override CsiPacket? Next()
    {
        if (clocks.IsCoarse && spread.Count == 0)
            SpreadNextStamp();
        return clocks.IsCoarse
            ? spread.TryDequeue(out var packet)
                ? packet
                : null
            : NextRow();
    }

    public override void Report(string name, NodeContext context)
    {
        if (packets == 0 && damaged > 0)
            throw new InputException(
                $"{name} has {Words.Count(damaged, "row")} of CSI, the first on line {firstDamaged}, and none can be read. "
                    + "Each needs its time, and all its values as numbers, with no '...' for some."
            );
        context.Count("damagedLines", damaged);
        if (damaged > 0)
            context.Warn($"{name} has {Words.Count(damaged, "damaged row")}, left out. The first is on line {firstDamaged}.");
        if (bands.Unmapped > 0)
            context.Note(
                $"The order of the subcarriers in {name} cannot be told, so they stay as stored, and their frequencies are nominal."
            );
        if (senders.Where(sender => sender.Value is not null && PacketColumns.Address(sender.Key) is null).ToList() is [_, ..] named)
            context.Note(
                $"In {name}, {string.Join(", ", named.Take(8).Select(sender => $"'{sender.Key}' counts as the sender {new MacAddress(sender.Value!.Value)}"))}."
            );
    }

    public void Dispose() => table.Dispose();

    /// <summary>Gives the packets that share the next stamp even steps up to the stamp after it.</summary>
    private void SpreadNextStamp()
    {
        var alike = new List<CsiPacket>();
        for (
            held ??= NextRow();
            held is not null && alike.Count < MostInOneStamp && (alike.Count == 0 || held.Clock == alike[0].Clock);
            held = NextRow()
        )
            alike.Add(held);
        if (alike.Count == 0)
            return;

        // A silence after them is no reason to stretch them.
        var room = (held?.Clock - alike[0].Clock) / alike.Count;
        interval = room > 0 && (interval == 0 || room < 3 * interval) ? room.Value : interval;
        foreach (var (index, packet) in alike.Index())
            spread.Enqueue(packet with { Clock = packet.Clock + index * interval });
    }

    private CsiPacket? NextRow()
    {
        while (table.Next())
        {
            var clock = clocks.Own?.Read(table) ?? 0;
            if (cells.Read(table) is { } csi && double.IsFinite(clock))
                return Packet(csi, clock);
            if (!cells.IsMeant(table) || cells.Layout.Columns.Take(3).All(column => table.Text(column).SequenceEqual(column.Heading)))
                OtherRecords++;
            else if (damaged++ == 0)
                firstDamaged = table.Line;
        }

        return null;
    }

    private CsiPacket Packet(CsiFrame csi, double clock)
    {
        packets++;
        var secondary = table.Number(columns.Secondary) is (0 or 1 or 2) and var side ? (int)side : -1;
        var said = new Esp32Layout(
            csi.Subcarriers,
            secondary,
            table.Number(columns.Bandwidth) is 1 or 40,
            table.Number(columns.FirstWord) == 1 || (columns.FirstWord is null && secondary == 0 && csi[0, 0] != 0)
        );
        var band = numbered ?? bands.Of(csi.RealOf(0), csi.ImaginaryOf(0), said, isEsp32: cells.ArePairs);
        var carrierHz = table.Number(columns.Channel) switch
        {
            >= 1 and < 256 and var channel => Band.CarrierOf((int)channel),
            > 700 and < 8000 and var megahertz => 1e6 * megahertz,
            _ => double.NaN,
        };
        return new()
        {
            Csi = csi,
            Antennas = Chains.InOrder(csi.Links),
            OffsetsHz = band.OffsetsHz,
            Usable = band.Usable,
            CarrierHz = carrierHz - (numbered is null ? said.Centre : 0) * Band.SpacingHz,
            PowerDbm = table.Number(columns.Power),
            NoiseDbm = table.Number(columns.Noise) is < 0 and var noise ? noise : double.NaN,
            Label = table.Text(columns.Label) is { IsEmpty: false } label ? label.ToString() : null,

            // A radio's microseconds wrap at 32 bits.
            Clock =
                clocks.Own?.Column.Scale == 1e-6 && Math.Abs(clock) * 1e6 <= uint.MaxValue
                    ? Unwrap((uint)(long)Math.Round(clock * 1e6))
                    : clock,
            WallClock = clocks.Wall == clocks.Own && clocks.Wall is not null ? clock : clocks.Wall?.Read(table) ?? double.NaN,
            Sender = Sender(),
        };
    }

    /// <summary>Each board that hears has a channel of its own, as each sender has, so both make one address. A name gets a made-up one.</summary>
    private long? Sender()
    {
        var name = columns.Receiver is null
            ? table.Text(columns.Sender)
            : $"{table.Text(columns.Sender)} {table.Text(columns.Receiver)}".AsSpan().Trim();
        if (senders.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var known))
            return known;
        var text = name.ToString();
        var address = PacketColumns.Address(text)
            ?? (text == "" ? null : 0x0200_0000_0000 | text.Aggregate(0L, (hash, letter) => (hash * 257 + letter) & 0xFF_FFFF_FFFF));
        if (senders.Count < MostNames)
            senders[text] = address;
        return address;
    }
}
