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
            .Select(datagram => datagram.Value.Payload)
            .Where(payload => payload.Span is [0x11, 0x11, ..])
            .Take(100)
            .ToList();
        if (marked.Count == 0)
            return null;
        if (marked.TrueForAll(payload => NexmonDatagram.Parse(payload) is null))
        {
            throw new InputException(
                $"{request.Path} has Nexmon datagrams of {marked[0].Length} bytes, which is no known header with whole CSI. Capture again with tcpdump -s 0, so that none is cut."
            );
        }

        var chip = Chip is null ? null : NexmonChip.Named(Chip);
        return new VendorCapture("nexmon", file, this, content => new NexmonLog(PacketFile.Open(content, file.Head.Span), chip));
    }
}
