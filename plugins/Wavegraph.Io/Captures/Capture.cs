using Wavegraph.Algorithms.Formats;

namespace Wavegraph.Io.Captures;

/// <summary>One radio's capture, and what its first packets say about it.</summary>
internal sealed class Capture
{
    private const int Surveyed = 400;

    // An antenna that turns up less often than this is a glitch of the card's selection.
    private const double LeastShare = 0.05;

    private readonly OpenedInput input;

    public Capture(string path, OpenedInput input, RadioEntry? entry)
    {
        (Name, this.input, Entry) = (Path.GetFileName(path), input, entry);
        First = [.. Packets().Take(Surveyed)];
        if (First.Count == 0)
            throw new InputException($"{path} holds no complete packet. Check that the capture tool was receiving, and record again.");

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
        HasClock = First.Count == 1 || First[^1].Time > First[0].Time;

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
    public bool HasClock { get; }

    /// <summary>Packets a second.</summary>
    public double? Rate { get; }

    /// <summary>When its first packet came, on the recording's clock.</summary>
    public double Start { get; set; }

    /// <summary>The packets from the start, with times from 0.</summary>
    public IEnumerable<Timed<CsiPacket>> Packets() =>
        input.Packets()?.Messages
        ?? throw new InputException($"{Name} ({input.Format}) is not a capture of packets. Name the capture tool's own file.");
}
