using System.Net;

namespace Wavegraph.Algorithms.Network;

/// <summary>A live address, written as <c>udp://ADDRESS:PORT</c>.</summary>
public static class UdpAddress
{
    private const string Scheme = "udp://";

    public static bool Is(string text) => text.TrimStart().StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    public static IPEndPoint Parse(string text)
    {
        var place = Is(text)
            ? text.Trim()[Scheme.Length..].TrimEnd('/').Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase)
            : "";
        return IPEndPoint.TryParse(place, out var address) && address.Port > 0
            ? address
            : throw new InputException(
                $"{text} is not a UDP address. Give an IP address and a port from 1 to 65535, as in udp://127.0.0.1:5500."
            );
    }
}
