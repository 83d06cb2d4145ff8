using Wavegraph.Algorithms.Formats;

namespace Wavegraph.Io.Captures;

/// <summary>The captures of a site's radios, checked against the site and put on one clock.</summary>
internal sealed class CaptureSet
{
    // A stated rate further than this factor from the packets' own is taken for a mistake.
    private const double RateTolerance = 1.25;

    private static readonly StreamHeader Raw = StreamHeader
        .Empty.WithFact(Facts.CoherentOverTime, false)
        .WithFact(Facts.EvenlySampled, false)
        .WithFact(Facts.StaticRemoved, false);

    private readonly IReadOnlyList<Capture> captures;
    private readonly Site? site;
    private readonly NodeContext context;
    private readonly double rate;

    /// <param name="captures">One for each of the site's radios.</param>
    /// <param name="site">Null for a lone capture, whose every chain is then a link.</param>
    /// <param name="statedRate">The site's nominal rate.</param>
    /// <param name="context">Hears of what is amiss.</param>
    public CaptureSet(IReadOnlyList<Capture> captures, Site? site, double? statedRate, NodeContext context)
    {
        (this.captures, this.context) = (captures, context);
        CommonBand.Reconcile([.. captures.Select(capture => capture.Band)]);
        if (captures.FirstOrDefault(capture => !capture.OffsetsHz.SequenceEqual(captures[0].OffsetsHz)) is { } odd)
            throw new InputException(
                $"{captures[0].Name} and {odd.Name} have different subcarriers. Capture with the same bandwidth on every radio."
            );
        if (site is { OffsetsHz.Count: > 0 and var stated } && stated != captures[0].OffsetsHz.Count)
            context.Warn(
                $"{SiteFile.Name} lists {stated} subcarriers and the captures have {captures[0].OffsetsHz.Count}, which are used. "
                    + "Remove \"subcarriers\" from it."
            );
        this.site = site is null ? null : site with { OffsetsHz = captures[0].OffsetsHz };
        rate = Rate(statedRate);
        Alignment.Align(captures, context);
    }

    public Feed<CsiPacket> Packets() =>
        new(
            site is null ? Raw with { Rate = rate } : Raw.WithPart(site) with { Rate = rate },
            Interleave(Cursors(capture => capture.Packets()))
        );

    public Feed<CsiFrame> Frames()
    {
        foreach (
            var capture in captures.Where(capture => capture.First.Any(packet => packet.Value.Sender != capture.First[0].Value.Sender))
        )
            context.Warn(
                $"{capture.Name} mixes several senders, each with a channel of its own. 'wavegraph inspect' lists them. "
                    + "Choose one with --set source.sender=ADDRESS."
            );
        var rows = captures.Select(Rows).ToList();
        var links = site?.Links.Count ?? rows[0].Count;
        var header = (Raw with { Rate = rate }).WithFact(Facts.CoherentAcrossAntennas, captures.Count == 1);
        header = site is null
            ? header.WithPart(LoneRadio.Of(captures[0])) with
            {
                Axes = [Axis.Counting("link", links), new("subcarrier offset", "Hz", captures[0].OffsetsHz)],
            }
            : header.WithFramesOf(site);
        return new(header, new FrameJoiner(Cursors(capture => capture.FleetingPackets()), rows, links, rate, context).Frames());
    }

    private PacketCursor[] Cursors(Func<Capture, IEnumerable<Timed<CsiPacket>>> read) =>
        [.. captures.Select(capture => new PacketCursor(capture, read(capture), rate))];

    private static IEnumerable<Timed<CsiPacket>> Interleave(PacketCursor[] cursors)
    {
        try
        {
            Array.ForEach(cursors, cursor => cursor.Advance());
            while (true)
            {
                while (PacketCursor.MustWait(cursors, 0))
                    yield return default;
                if (cursors.MinBy(cursor => cursor.Time) is not { Packet: { } packet } earliest)
                    break;
                yield return new(earliest.Time, packet with { Radio = Array.IndexOf(cursors, earliest) });
                earliest.Advance();
            }
        }
        finally
        {
            Array.ForEach(cursors, cursor => cursor.Dispose());
        }
    }

    private double Rate(double? stated)
    {
        foreach (var capture in captures.Where(capture => !capture.HasClock))
            context.Warn(
                $"Every packet of {capture.Name} has the same timestamp, so they are taken to be evenly spaced at the nominal rate."
            );
        if (site is null && captures[0].Rate is null)
        {
            context.Warn(
                $"The packet rate of {captures[0].Name} cannot be told, so it counts as 1 a second. "
                    + $"Give \"frameRateHz\" in a {SiteFile.Name}."
            );
            return 1;
        }

        if (captures.Max(capture => capture.Rate) is not { } measured)
            return stated
                ?? throw new InputException(
                    $"The packet rate of {captures[0].Name} cannot be told from its timestamps. Give \"frameRateHz\" in {SiteFile.Name}."
                );
        if (stated is { } nominal && Math.Max(nominal / measured, measured / nominal) <= RateTolerance)
            return nominal;
        if (stated is not null)
            context.Warn(
                $"{SiteFile.Name} gives {stated} packets a second, and the captures have {measured:0.#}, which is used. "
                    + "Correct \"frameRateHz\", or find where packets are lost."
            );
        return Math.Round(measured, 1) is > 0 and var rounded ? rounded : measured;
    }

    /// <summary>Which antenna and transmit stream of a radio's packets fills each of its links.</summary>
    private List<FrameRow> Rows(Capture capture, int radio)
    {
        if (site is null)
            return
            [
                .. Enumerable
                    .Range(0, capture.Streams * capture.Antennas.Count)
                    .Select(link => new FrameRow(link, capture.Antennas[link % capture.Antennas.Count], link / capture.Antennas.Count)),
            ];

        var receivers = site.Radios[radio].Receivers.ToList();
        if (receivers.Count != capture.Antennas.Count)
        {
            var names = string.Join(", ", capture.Antennas.Select(antenna => (char)('A' + antenna)));
            throw new InputException(
                $"{SiteFile.Name} lists {Words.Count(receivers.Count, "receiver")} for {capture.Name}, "
                    + $"whose packets have {Words.Count(capture.Antennas.Count, "antenna")} ({names}). "
                    + "List one for each antenna, in that order."
            );
        }

        var heard = site.Links.Index().Where(link => receivers.Contains(link.Item.Receiver)).ToList();
        var transmitters = heard.Select(link => link.Item.Transmitter).Distinct().Order().ToList();
        if (transmitters.Count > capture.Streams)
        {
            throw new InputException(
                $"{SiteFile.Name} links {transmitters.Count} transmit antennas to {capture.Name}, "
                    + $"whose packets have {Words.Count(capture.Streams, "stream")}. List only those that sent."
            );
        }

        if (transmitters.Count < capture.Streams)
            context.Note(
                $"{capture.Name} has {capture.Streams} transmit streams and the site {transmitters.Count}, so the rest are left out."
            );
        return
        [
            .. heard.Select(link => new FrameRow(
                link.Index,
                capture.Antennas[receivers.IndexOf(link.Item.Receiver)],
                transmitters.IndexOf(link.Item.Transmitter)
            )),
        ];
    }
}
