using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.RoundTrip.Reading;

/// <summary>Reads the reports of the round-trip firmware, from a capture or live.</summary>
[Extension(typeof(IReader), Order = 400)]
public sealed class ReportReader : IReader
{
    internal const string Format = "round-trip";

    // A capture with no filter may open with much other traffic.
    private const int SurveyedDatagrams = 50_000;

    public string Reads => "round-trip reports (pcap, pcapng or udp://ADDRESS:PORT)";

    public OpenedInput? TryOpen(ReadRequest request)
    {
        if (UdpAddress.Is(request.Path))
            return HasSeveralDevices(request) ? new LiveReports(request) : null;
        if (!PacketFile.Recognises(request.Head.Span))
            return null;
        using var file = request.Context.OpenFile(request.Path);
        var datagrams = PacketFile.Open(file, request.Head.Span).Datagrams().Take(SurveyedDatagrams).Select(datagram => datagram.Value);
        return datagrams.Any(IsReport) ? new CapturedReports(request) : null;
    }

    internal static RingSite LoadSite(string? path, ReadRequest request) =>
        path is null
            ? throw new InputException(
                $"{request.Path} does not say which device stands where. Give --site {SiteFile.Name}, as docs/round-trip.md describes it."
            )
            : new(SiteFile.Load(path, request.Context), path);

    // Only round-trip devices share an address. With one radio or no site, it is another reader's.
    private static bool HasSeveralDevices(ReadRequest request) =>
        request.SitePath is { } path
        && SiteFile.Load(path, request.Context) is { Radios.Length: > 1 } or { Radios: [], Transmitters: [], Receivers.Length: > 1 };

    // On the firmware's own port a damaged report counts too, so that the user is told what is wrong with it.
    private static bool IsReport(Datagram datagram) =>
        datagram.Port == WireFormat.Port ? WireFormat.HasMagic(datagram.Payload.Span) : WireFormat.Decode(datagram.Payload) is not null;
}
