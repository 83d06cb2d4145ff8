using System.Diagnostics;
using System.Net;
using Wavegraph.Formats;

namespace Wavegraph.Radios.Live;

/// <summary>A UDP port to which one radio sends unasked.</summary>
internal sealed class UdpRadioPort(LiveAddress address, NodeContext context, Stopwatch clock) : IRadioPort
{
    private readonly UdpListener listener = new(address.ToString(), context, clock);

    public string WhyNothing =>
        Words.Causes(
            listener.Address.Address.Equals(IPAddress.Any)
                ? null
                : $"Nexmon broadcasts, which {listener.Address.Address} may not hear: listen on udp://0.0.0.0:{listener.Address.Port}",
            "nothing transmits on the radio's channel, or its filter names another sender",
            "Nexmon's datagrams stay on the radio's own machine, at port 5500, unless they are forwarded",
            $"a firewall drops UDP port {listener.Address.Port}"
        );

    public IEnumerable<Timed<Datagram>> Datagrams() => listener.Datagrams();

    public void Dispose() => listener.Dispose();
}
