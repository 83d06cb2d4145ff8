using System.Diagnostics;
using System.Net;
using System.Text;
using Wavegraph.Formats;

namespace Wavegraph.Radios.Live;

/// <summary>A FeitCSI server, which measures on a command and answers to whoever sent it. After a silence it is asked again.</summary>
internal sealed class FeitRadioPort : IRadioPort
{
    private const int UsualPort = 8008;

    // The server takes some seconds to set its card up.
    private const double Patience = 5;

    private readonly UdpListener listener;
    private readonly byte[] command;
    private readonly NodeContext context;

    public FeitRadioPort(LiveAddress address, NodeContext context, Stopwatch clock)
    {
        var frequency = address.Number("frequency")
            ?? throw new InputException($"{address} does not say which channel to measure. Add its megahertz, as in ?frequency=5180.");

        // The server would try for ever to tune to one that is no channel.
        if (
            frequency is not (>= 2412 and <= 2484 or >= 5160 and <= 7115)
            || (frequency != 2484 && frequency % 5 != (frequency < 5000 ? 2 : 0))
        )
            throw new InputException(
                $"{address} has frequency={frequency}, which is no WiFi channel's centre in megahertz. "
                    + (
                        frequency < 200
                            ? $"For channel {frequency}, give {(frequency < 14 ? 2407 : 5000) + 5 * frequency}."
                            : "Give one such as 2437 or 5180."
                    )
            );

        // The server exits on a value that it does not know.
        var width = OneOf(address, "width", "20", "40", "HT40-", "80", "160");
        var format = OneOf(address, "format", "HT", "NOHT", "VHT", "HESU");
        (command, this.context) = (Encoding.ASCII.GetBytes($"feitcsi -i measure -f {frequency} -w {width} -r {format}"), context);
        if (!IPEndPoint.TryParse(address.Place.TrimEnd('/').Replace("localhost", "127.0.0.1"), out var server))
            throw new InputException(
                $"{address} has no IP address. Give that of FeitCSI's machine, as in feitcsi://127.0.0.1:{UsualPort}."
            );
        listener = UdpListener.Towards(new(server.Address, server.Port > 0 ? server.Port : UsualPort), context, clock);
        listener.Send(command);
    }

    public string WhyNothing =>
        Words.Causes(
            "'feitcsi --udp-socket' is not running as root on that machine",
            "nothing transmits with that frequency, width and format",
            "a firewall drops the command or its answers"
        );

    public IEnumerable<Timed<Datagram>> Datagrams()
    {
        double? heard = null;
        foreach (var datagram in listener.Datagrams())
        {
            heard = datagram.IsIdle ? heard ?? datagram.Time : datagram.Time;
            if (datagram.Time - heard > Patience)
            {
                listener.Send("stop"u8);
                listener.Send(command);
                context.Count("reconnections");
                heard = datagram.Time;
            }

            yield return datagram;
        }
    }

    public void Dispose()
    {
        listener.Send("stop"u8);
        listener.Dispose();
    }

    private static string OneOf(LiveAddress address, string key, params string[] choices) =>
        Array.Find(choices, choice => choice.Equals(address[key] ?? choices[0], StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"{address} has {key}={address[key]}. Choose one of {string.Join(", ", choices)}.");
}
