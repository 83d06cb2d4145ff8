using System.Net;

namespace Wavegraph.Formats;

/// <summary>A live address, written as <c>udp://ADDRESS:PORT</c>.</summary>
public static class UdpAddress
{
    private const string Scheme = "udp://";

    /// <summary>Whether a text has the scheme udp://.</summary>
    public static bool Is(string text) => text.TrimStart().StartsWith(Scheme, StringComparison.OrdinalIgnoreCase);

    /// <summary>The address and the port, or an error that says how to write them.</summary>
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
