using System.Net;
using System.Net.Sockets;

namespace Wavegraph.Tests.Support;

public static class Loopback
{
    /// <summary>A UDP socket on a free port.</summary>
    public static UdpClient Socket() => new(new IPEndPoint(IPAddress.Loopback, 0));

    public static IPEndPoint Address(this UdpClient socket) => (IPEndPoint)socket.Client.LocalEndPoint!;

    /// <summary>Different UDP addresses on which nothing listens.</summary>
    public static IPEndPoint[] Free(int count)
    {
        var probes = Enumerable.Range(0, count).Select(_ => Socket()).ToList();
        IPEndPoint[] addresses = [.. probes.Select(Address)];
        probes.ForEach(probe => probe.Dispose());
        return addresses;
    }
}
