using Wavegraph.Formats;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Captures;

/// <summary>The captures of a site's radios, checked against the site and put on one clock.</summary>
internal sealed class CaptureSet
{
    // What `ping -i 0.01` and the usual ESP32 senders give.
    private const double UsualTraffic = 100;

    private static readonly StreamHeader Raw = StreamHeader
        .Empty.WithFact(Facts.CoherentOverTime, false)
        .WithFact(Facts.EvenlySampled, false)
        .WithFact(Facts.CoherentWithinRadios)
        .WithFact(Facts.StaticRemoved, false);

    private readonly IReadOnlyList<Capture> captures;
    private readonly Site? site;
    private readonly SiteFile? file;
    private readonly NodeContext context;
    private readonly double rate;

    /// <param name="captures">One for each of the site's radios.</param>
    /// <param name="site">Null where no antennas are placed. Every chain is then a link, radio by radio.</param>
    /// <param name="file">The site as it is written, if there is one.</param>
    /// <param name="context">Hears of what is amiss.</param>
    public CaptureSet(IReadOnlyList<Capture> captures, Site? site, SiteFile? file, NodeContext context)
    {
        (this.captures, this.file, this.context) = (captures, file, context);
        SenderFilter.Choose(captures);
        CommonBand.Reconcile([.. captures.Select(capture => capture.Band)]);
        if (captures.FirstOrDefault(capture => !capture.OffsetsHz.SequenceEqual(captures[0].OffsetsHz)) is { } odd)
            throw new InputException(
                $"{captures[0].Name} and {odd.Name} have different subcarriers. Capture with the same bandwidth on every radio."
            );
        MaskSilentTones();
        foreach (var capture in captures)
            capture.Main.Level.WarnIfWeak(capture.Name, context);
        if (site is { OffsetsHz.Count: > 0 and var stated } && stated != captures[0].OffsetsHz.Count)
            context.Warn(
                $"{SiteFile.Name} lists {stated} subcarriers and the captures have {captures[0].OffsetsHz.Count}, which are used. "
                    + "Remove \"subcarriers\" from it."
            );
        this.site = site is null
            ? null
            : site with
            {
                OffsetsHz = captures[0].OffsetsHz,
                KnownCarrierHz = ChannelFilter.Carrier(site.KnownCarrierHz, captures, context),
            };
        rate = Rate(file?.FrameRateHz);
        Alignment.Align(captures, context);
        WarnOfCopies();
    }

    public Feed<CsiPacket> Packets() =>
        new(site is null ? Timed() : Timed().WithPart(site), Interleave(Cursors(capture => capture.Packets())));

    public Feed<CsiFrame> Frames()
    {
        var rows = captures.Select(Rows).ToList();
        var links = site?.Links.Count ?? rows.Sum(own => own.Count);
        var header = Timed().WithFact(Facts.CoherentAcrossAntennas, captures.Count == 1);
        if (captures.Select(capture => capture.CarrierHz).FirstOrDefault(carrier => carrier is not null) is { } carrierHz)
            header = header.WithPart(new CapturedChannel(carrierHz));
        header = site is null ? Unplaced(header, links) : header.WithFramesOf(site);
        return new(header, new FrameJoiner(Cursors(OfOneSenderAndChannel), rows, links, rate, context).Frames());
    }

    private StreamHeader Timed() => (Alignment.StartOf(captures[0]) is { } start ? Raw.WithPart(start) : Raw) with { Rate = rate };

    // A radio that is silent on every tone is dead, and takes none from the others.
    private void MaskSilentTones()
    {
        var band = captures[0].OffsetsHz;
        var silent = captures.Select(capture => capture.SilentTones(context).ToList()).Where(tones => tones.Count < band.Count);
        double[] heard = [.. band.Except(silent.SelectMany(tones => tones))];
        foreach (var capture in heard.Length > 0 && heard.Length < band.Count ? captures : [])
            capture.Band.KeepOnly(heard);
    }

    private StreamHeader Unplaced(StreamHeader header, int links)
    {
        header = header with { Axes = [Axis.Counting("link", links), new("subcarrier offset", "Hz", captures[0].OffsetsHz)] };
        header = captures is [var lone] ? header.WithPart(lone.Radio with { CarrierHz = lone.CarrierHz ?? file?.CarrierHz }) : header;
        return file is null ? header : header.WithPart(IncompleteSite.NoAntennas);
    }

    private IEnumerable<Timed<CsiPacket>> OfOneSenderAndChannel(Capture capture)
    {
        var (sender, channel) = (new SenderFilter(capture, context), new ChannelFilter(capture, context));
        return capture
            .Packets(PacketValues.Fleeting)
            .Where(packet => packet.IsIdle || (sender.Keeps(packet.Time, packet.Value) && channel.Keeps(packet.Time, packet.Value)));
    }

    // No two radios measure the same values. They are compared only where all else agrees.
    private void WarnOfCopies()
    {
        static string Opening(Capture capture) =>
            string.Join(',', capture.Packets().Take(3).SelectMany(packet => packet.Value.Csi.Real.ToArray()));
        var alike = captures.Where(capture => !capture.IsLive).GroupBy(capture => (capture.Main.Packets, capture.Main.Last.Value.Clock));
        foreach (
            var copies in alike.Where(same => same.Count() > 1).SelectMany(same => same.GroupBy(Opening)).Where(same => same.Count() > 1)
        )
            context.Warn(
                $"{string.Join(", ", copies.Select(copy => copy.Name))} hold the same packets, so they are copies of one capture. "
                    + "Give each radio its own."
            );
    }

    private PacketCursor[] Cursors(Func<Capture, IEnumerable<Timed<CsiPacket>>> read) =>
        [.. captures.Select(capture => new PacketCursor(capture, read(capture), rate, context))];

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
                PacketCursor.MarkPassed(cursors, earliest.Time);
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
                $"Every packet of {capture.Name} has the same timestamp or none, so they are taken to be evenly spaced at the nominal rate."
            );
        if (site is null && stated is null && captures[0].Rate is null)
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

        // A live run cannot know what is to come, and is often started before its traffic is.
        if (
            captures[0].IsLive
            && measured < SenderFilter.LeastTraffic
            && (stated ?? UsualTraffic) is var expected
            && expected >= SenderFilter.LeastTraffic
        )
        {
            context.Announce($"Only {measured:0} packets a second come so far. The graph is set up for {expected:0}: start the traffic.");
            return expected;
        }

        return Sampling.Choose(stated, Math.Round(measured, 1) is > 0 and var rounded ? rounded : measured, "captures", context);
    }

    /// <summary>Which antenna and transmit stream of a radio's packets fills each of its links.</summary>
    private List<FrameRow> Rows(Capture capture, int radio)
    {
        if (site is null)
        {
            var (first, antennas) = (captures.Take(radio).Sum(earlier => earlier.Streams * earlier.Antennas.Count), capture.Antennas);
            return
            [
                .. Enumerable
                    .Range(0, capture.Streams * antennas.Count)
                    .Select(link => new FrameRow(first + link, antennas[link % antennas.Count], link / antennas.Count)),
            ];
        }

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
