using System.Net;
using Wavegraph.Formats;
using Wavegraph.RoundTrip.Devices;

namespace Wavegraph.RoundTrip.Reading;

/// <summary>Reports as they come to a UDP address, until the run is stopped.</summary>
internal sealed class LiveReports(ReadRequest request) : OpenedInput, IDisposable
{
    private UdpListener? listener;

    public override string Format => ReportReader.Format;

    public override bool IsLive => true;

    public override Feed<CsiFrame> Frames()
    {
        var ring = ReportReader.LoadSite(request.SitePath, request);
        var sorter = new ReportSorter(ring, request.Context);
        listener = new(request.Path, request.Context);
        request.Context.Announce($"Listening for round-trip reports on udp://{listener.Address}. Ctrl+C ends the run.");
        return new(ring.Header, sorter.Frames(WatchForSilence(listener.Datagrams(), sorter, listener.Address, request.Context.Warn)));
    }

    public void Dispose() => listener?.Dispose();

    /// <summary>Passes the datagrams on, and names the likely causes when the sorter has had no use for any in ten seconds.</summary>
    internal static IEnumerable<Timed<Datagram>> WatchForSilence(
        IEnumerable<Timed<Datagram>> datagrams,
        ReportSorter sorter,
        IPEndPoint address,
        Action<string> warn
    )
    {
        const double Patience = 10;
        var (exchanges, due) = (0L, Patience);
        foreach (var datagram in datagrams)
        {
            yield return datagram;
            if (sorter.Exchanges > exchanges)
            {
                (exchanges, due) = (sorter.Exchanges, datagram.Time + Patience);
            }
            else if (datagram.Time >= due)
            {
                warn($"No exchange has been reported to udp://{address} for {Patience} s. {Causes(sorter, address)}");
                due = double.PositiveInfinity;
            }
        }
    }

    private static string Causes(ReportSorter sorter, IPEndPoint address)
    {
        if (sorter.Exchanges > 0)
            return "The initiator or its first responder may have stopped or left the channel, or the network may be down.";
        if (sorter.Datagrams > 0)
            return sorter.WhyNothing;
        string?[] causes =
        [
            address.Address.Equals(IPAddress.Any)
                ? null
                : $"real devices broadcast, which {address.Address} may not hear: listen on udp://0.0.0.0:{address.Port}",
            address.Port == WireFormat.Port ? null : $"the firmware sends to port {WireFormat.Port}",
            "the initiator, or the emulator, is not running",
            "the devices' reports are not passed on to this machine's network",
            $"a firewall drops UDP port {address.Port}",
        ];
        return $"Nothing has arrived at all. {Words.Causes(causes)}";
    }
}
