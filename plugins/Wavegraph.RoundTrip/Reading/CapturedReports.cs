using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.RoundTrip.Reading;

/// <summary>Reports in a pcap or pcapng file. The site is the one that was given, or the one beside the file.</summary>
internal sealed class CapturedReports(ReadRequest request) : OpenedInput
{
    private readonly NodeContext context = request.Context;
    private readonly string name = Path.GetFileName(request.Path);
    private bool hasReported;

    public override string Format => ReportReader.Format;

    /// <summary>What each report's device measured, overheard frames included, on every bin.</summary>
    public override Feed<CsiPacket> Packets() => new(StreamHeader.Empty, ReadPackets());

    public override Feed<CsiFrame> Frames()
    {
        var beside = Path.Combine(Path.GetDirectoryName(request.Path) ?? "", SiteFile.Name);
        var ring = ReportReader.LoadSite(request.SitePath ?? (File.Exists(beside) ? beside : null), request);
        return new(ring.Header, ReadFrames(new(ring, context)));
    }

    private IEnumerable<Timed<CsiFrame>> ReadFrames(ReportSorter sorter)
    {
        foreach (var frame in sorter.Frames(Datagrams()))
            yield return frame;
        if (sorter.Exchanges == 0)
            throw new InputException($"{request.Path} holds nothing to track. {sorter.WhyNothing}");
    }

    private IEnumerable<Timed<CsiPacket>> ReadPackets()
    {
        (int[] Numbers, double[] OffsetsHz) band = ([], []);
        foreach (var (time, datagram) in Datagrams())
        {
            if (WireFormat.Decode(datagram.Payload) is not { Measurement: var measured } report)
                continue;
            if (band.Numbers.Length != measured.Bins)
            {
                band.Numbers = [.. Enumerable.Range(-measured.Bins / 2, measured.Bins)];
                band.OffsetsHz = Array.ConvertAll(band.Numbers, number => number * Measurement.BinSpacingHz);
            }

            var csi = CsiFrame.Create(1, measured.Bins, out var real, out var imaginary);
            measured.Unpack(band.Numbers, real, imaginary);
            yield return new(
                time,
                new()
                {
                    Csi = csi,
                    Antennas = [0],
                    OffsetsHz = band.OffsetsHz,
                    PowerDbm = measured.PowerDbm,
                    Clock = time,
                    Sender = report.Frame.Sender.Value,
                }
            );
        }
    }

    /// <summary>The datagrams with times from 0. A step back of the capturing machine's clock counts as no time.</summary>
    private IEnumerable<Timed<Datagram>> Datagrams()
    {
        using var stream = context.OpenFile(request.Path);
        var (file, time, last) = (PacketFile.Open(stream, request.Head.Span), 0.0, double.PositiveInfinity);
        foreach (var (stamp, datagram) in file.Datagrams())
        {
            (time, last) = (time + Math.Max(0, stamp - last), stamp);
            yield return new(time, datagram);
        }

        if (!hasReported)
            Report(file);
        hasReported = true;
    }

    private void Report(PacketFile file)
    {
        context.Count("otherRecords", file.OtherPackets);
        context.Count("damagedBytes", file.DamagedBytes);
        context.Count("trailingBytes", file.TrailingBytes);
        if (file.TrailingBytes > 0)
            context.Note($"{name} ends inside a packet, which was left out.");
        if (file.DamagedBytes > 0)
            context.Warn($"{name} is damaged: {file.DamagedBytes} bytes that are no packet were skipped. Copy it again if you can.");
    }
}
