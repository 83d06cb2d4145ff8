using Wavegraph.Formats;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Captures;

/// <summary>One radio's capture, and what it holds: a file is surveyed whole, and a live radio as far as it has been heard.</summary>
internal sealed class Capture
{
    // An antenna that turns up less often than this is a glitch of the card's selection.
    private const double LeastShare = 0.05;

    // Passers-by have random addresses, and each sends little.
    private const int MostTallies = 512;

    // In fewer packets than this, a weak subcarrier may be zero by chance.
    private const int FewestForSilence = 8;

    private readonly Func<PacketValues, IEnumerable<Timed<CsiPacket>>> read;
    private readonly List<PacketTally> tallies = [];
    private readonly bool mixesSenders;

    /// <param name="name">What messages call it.</param>
    /// <param name="surveyed">The packets to judge it by.</param>
    /// <param name="read">Gives all its packets.</param>
    /// <param name="options">The source's choices.</param>
    public Capture(
        string name,
        IEnumerable<Timed<CsiPacket>> surveyed,
        Func<PacketValues, IEnumerable<Timed<CsiPacket>>> read,
        RadioOptions options
    )
    {
        (Name, this.read, mixesSenders) = (name, read, PacketFilter.MeansAll(options.Sender));
        Survey(surveyed);
        Main = tallies.MaxBy(tally => tally.Packets)
            ?? throw new InputException($"{name} holds no complete packet. Check that the capture tool was receiving, and record again.");
        Band = new(Main.Layouts);
    }

    public string Name { get; }

    public RadioEntry? Entry { get; private init; }

    /// <summary>How many packets each sender has.</summary>
    public Dictionary<long, long> Senders =>
        tallies
            .Where(tally => tally.Sender is not null)
            .AggregateBy(tally => tally.Sender!.Value, 0L, (sum, tally) => sum + tally.Packets)
            .ToDictionary();

    public long PacketCount => tallies.Sum(tally => tally.Packets);

    /// <summary>The sender and the channel that its frames are of.</summary>
    public PacketTally Main { get; private set; }

    public IReadOnlyList<Timed<CsiPacket>> First => Main.First;

    /// <summary>The antennas in use, in order, with 0 for A.</summary>
    public IReadOnlyList<int> Antennas =>
        [
            .. from layout in Main.Layouts
            from antenna in layout.Sample.Antennas
            group layout.Packets by antenna into uses
            where uses.Sum() >= LeastShare * Main.Packets
            orderby uses.Key
            select uses.Key,
        ];

    public int Streams => Main.Layouts.Max(layout => layout.Sample.Streams);

    public LoneRadio Radio => new(CarrierHz, Streams, Antennas.Count);

    public CommonBand Band { get; private set; }

    public IReadOnlyList<double> OffsetsHz => Band.OffsetsHz;

    /// <summary>Null where the format gives none.</summary>
    public double? CarrierHz => Main.CarrierHz > 0 ? Main.CarrierHz : null;

    /// <summary>Some firmware stamps every packet alike.</summary>
    public bool HasClock => IsLive || Main.Packets == 1 || Main.Last.Time > First[0].Time;

    /// <summary>
    /// A live radio's times are on the run's clock already. Its idle signs tell the time before which nothing more will come.
    /// </summary>
    public bool IsLive { get; init; }

    /// <summary>Packets a second.</summary>
    public double? Rate => Main.Rate;

    /// <summary>When its first packet came, on the recording's clock.</summary>
    public double Start { get; set; }

    public static Capture Of(string path, OpenedInput input, RadioEntry? entry, RadioOptions options, NodeContext context)
    {
        var name = Path.GetFileName(path);
        IEnumerable<Timed<CsiPacket>> Read(PacketValues values)
        {
            if (input is VendorCapture vendor)
                return vendor.Packets(values);
            var packets = input.Packets()?.Messages
                ?? throw new InputException($"{name} ({input.Format}) is not a capture of packets. Name the capture tool's own file.");
            return PacketFilter.Of(options)?.Apply(packets, name) ?? packets;
        }

        // A run that is only checked, or is being stopped, does not wait for a long file.
        var surveyed = Read(PacketValues.Skipped)
            .TakeWhile((_, index) => index % PacketTally.MostKept > 0 || index == 0 || !context.IsStopping);
        return new(name, surveyed, Read, options) { Entry = entry };
    }

    /// <summary>Makes its frames those of this sender, on the channel that has most of them.</summary>
    public void KeepTo(long sender)
    {
        Main = tallies.Where(tally => tally.Sender == sender).MaxBy(tally => tally.Packets)!;
        Band = new(Main.Layouts);
    }

    /// <summary>All its packets from the start, with times from 0.</summary>
    public IEnumerable<Timed<CsiPacket>> Packets(PacketValues values = PacketValues.Kept) => read(values);

    /// <summary>The subcarriers of its band that are zero in every packet. The first packet mostly shows that there are none.</summary>
    public IEnumerable<double> SilentTones(NodeContext context)
    {
        var (silent, seen) = (Enumerable.Range(0, OffsetsHz.Count).ToList(), 0);
        foreach (var (_, packet) in IsLive ? First : read(PacketValues.Fleeting))
        {
            if ((Main.Sender ?? packet.Sender) != packet.Sender || Band.ColumnsOf(packet) is not { } columns)
                continue;
            for (var row = 0; row < packet.Csi.Links; row++)
                silent.RemoveAll(tone => packet.Csi[row, columns.Length == 0 ? tone : columns[tone]].Magnitude > 0);
            if ((++seen >= FewestForSilence && context.IsStopping) || silent.Count == 0)
                break;
        }

        return seen < FewestForSilence ? [] : silent.Select(tone => OffsetsHz[tone]);
    }

    private void Survey(IEnumerable<Timed<CsiPacket>> packets)
    {
        PacketTally? tally = null;
        foreach (var packet in packets)
        {
            if (packet.IsIdle)
                throw new InputException($"{Name} gives live packets, and this graph needs frames. Send source.frames in their place.");

            var (sender, carrierHz) = (mixesSenders ? null : packet.Value.Sender, packet.Value.CarrierHz);
            if (tally is null || tally.Sender != sender || !tally.CarrierHz.Equals(carrierHz))
                tally = TallyOf(sender, carrierHz);
            tally.Add(packet);
        }
    }

    private PacketTally TallyOf(long? sender, double carrierHz)
    {
        if (tallies.Find(tally => tally.Sender == sender && tally.CarrierHz.Equals(carrierHz)) is { } known)
            return known;
        if (tallies.Count == MostTallies)
            tallies.Remove(tallies.MinBy(tally => tally.Packets)!);
        tallies.Add(new(sender, carrierHz));
        return tallies[^1];
    }
}
