using Wavegraph.Formats;
using Wavegraph.Radios.Captures;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Nexmon;

/// <summary>Reads Nexmon CSI from a pcap or pcapng file, gzipped or not.</summary>
[Extension(typeof(IReader), Order = 450)]
public sealed class NexmonReader : RadioOptions, IReader
{
    // A capture with no filter may open with much other traffic.
    private const int SurveyedDatagrams = 50_000;

    public string Reads => "Nexmon datagrams in pcap or pcapng files";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        var file = new CaptureFile(request);
        if (!PacketFile.Recognises(file.Head.Span))
            return null;
        using var survey = file.Open();
        var marked = PacketFile
            .Open(survey, file.Head.Span)
            .Datagrams()
            .Take(SurveyedDatagrams)
            .Select(datagram => datagram.Value)
            .Where(datagram => datagram.Payload.Span is [0x11, 0x11, ..])
            .Take(100)
            .ToList();
        if (marked.Count == 0)
            return null;
        if (marked.TrueForAll(datagram => NexmonDatagram.Parse(datagram.Payload) is null))
        {
            throw new InputException(
                $"{request.Path} has Nexmon datagrams of {marked[0].Payload.Length} bytes, "
                    + (
                        marked[0].IsCut
                            ? "which the capture cut short. Capture again with tcpdump -s 0."
                            : "which is no header of 14, 18 or 44 bytes with 64, 128, 256 or 512 values. "
                                + "Save the CSI as an array with the reader of your firmware's fork."
                    )
            );
        }

        var chip = Chip is null ? null : NexmonChip.Named(Chip);
        return new VendorCapture("nexmon", file, this, content => new NexmonLog(PacketFile.Open(content, file.Head.Span), chip));
    }

    public string? WhyNot(ReadRequest request)
    {
        var file = new CaptureFile(request);
        if (!PacketFile.Recognises(file.Head.Span))
            return null;
        using var content = file.Open();
        var packets = PacketFile.Open(content, file.Head.Span);
        var ports = packets
            .Datagrams()
            .Take(SurveyedDatagrams)
            .CountBy(datagram => datagram.Value.Port)
            .OrderByDescending(port => port.Value);
        var seen = string.Concat(ports.Take(3).Select(port => $"{Words.Count(port.Value, "datagram")} to UDP port {port.Key}, "));
        return $"{request.Path} is a packet capture with {seen}{Words.Count(packets.OtherPackets, "other packet")}, and no CSI. "
            + "Nexmon sends its CSI to port 5500: check that the extractor is set up, and capture with 'tcpdump -i wlan0 dst port 5500'.";
    }
}
