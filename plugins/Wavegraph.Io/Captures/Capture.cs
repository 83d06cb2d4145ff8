using Wavegraph.Algorithms.Formats;
using Wavegraph.Io.Vendors;

namespace Wavegraph.Io.Captures;

/// <summary>One radio's capture, and what its first packets say about it.</summary>
internal sealed class Capture
{
    public const int Surveyed = 400;

    // An antenna that turns up less often than this is a glitch of the card's selection.
    private const double LeastShare = 0.05;

    private readonly Func<IEnumerable<Timed<CsiPacket>>> read;
    private readonly VendorCapture? vendor;

    public Capture(string path, OpenedInput input, RadioEntry? entry)
        : this(Path.GetFileName(path), Survey(path, input), () => PacketsOf(path, input)) =>
        (Entry, vendor) = (entry, input as VendorCapture);

    /// <param name="name">What messages call it.</param>
    /// <param name="first">Its first packets, of which there is at least one.</param>
    /// <param name="read">Gives all its packets, with those.</param>
    public Capture(string name, IReadOnlyList<Timed<CsiPacket>> first, Func<IEnumerable<Timed<CsiPacket>>> read)
    {
        (Name, First, this.read) = (name, first, read);
        var packets = First.Select(packet => packet.Value).ToList();
        Antennas =
        [
            .. packets
                .SelectMany(packet => packet.Antennas)
                .GroupBy(antenna => antenna)
                .Where(uses => uses.Count() >= LeastShare * packets.Count)
                .Select(uses => uses.Key)
                .Order(),
        ];
        Streams = packets.Max(packet => packet.Streams);
        Band = new(packets);

        // The longest gaps are outages, not the rate.
        var gaps = First.Zip(First.Skip(1), (earlier, later) => later.Time - earlier.Time).Order().SkipLast(First.Count / 20).ToList();
        Rate = gaps.Sum() > 0 ? gaps.Count / gaps.Sum() : null;
    }

    public string Name { get; }

    public RadioEntry? Entry { get; }

    public IReadOnlyList<Timed<CsiPacket>> First { get; }

    /// <summary>The antennas in use, in order, with 0 for A.</summary>
    public IReadOnlyList<int> Antennas { get; }

    public int Streams { get; }

    public CommonBand Band { get; }

    public IReadOnlyList<double> OffsetsHz => Band.OffsetsHz;

    /// <summary>Some firmware stamps every packet alike.</summary>
    public bool HasClock => IsLive || First.Count == 1 || First[^1].Time > First[0].Time;

    /// <summary>
    /// A live radio's times are on the run's clock already. Its idle signs tell the time before which nothing more will come.
    /// </summary>
    public bool IsLive { get; init; }

    /// <summary>Packets a second.</summary>
    public double? Rate { get; }

    /// <summary>When its first packet came, on the recording's clock.</summary>
    public double Start { get; set; }

    /// <summary>The packets from the start, with times from 0.</summary>
    public IEnumerable<Timed<CsiPacket>> Packets() => read();

    /// <summary>The same, where each packet's values last only until the next is asked for.</summary>
    public IEnumerable<Timed<CsiPacket>> FleetingPackets() => vendor?.FleetingPackets() ?? read();

    private static IEnumerable<Timed<CsiPacket>> PacketsOf(string path, OpenedInput input) =>
        input.Packets()?.Messages
        ?? throw new InputException(
            $"{Path.GetFileName(path)} ({input.Format}) is not a capture of packets. Name the capture tool's own file."
        );

    private static List<Timed<CsiPacket>> Survey(string path, OpenedInput input) =>
        PacketsOf(path, input).Take(Surveyed).ToList() switch
        {
            [] => throw new InputException(
                $"{path} holds no complete packet. Check that the capture tool was receiving, and record again."
            ),
            var first when first.Exists(packet => packet.IsIdle) => throw new InputException(
                $"{path} gives live packets, and this graph needs frames. Send source.frames in their place."
            ),
            var first => first,
        };
}
