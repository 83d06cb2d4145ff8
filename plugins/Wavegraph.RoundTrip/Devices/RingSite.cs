using Wavegraph.Formats;

namespace Wavegraph.RoundTrip.Devices;

/// <summary>A site of single-antenna devices that are known by their addresses. Link 2l is exchange l's request, and link 2l+1 its response.</summary>
public sealed class RingSite
{
    private const double UsualRate = 250;

    // The subcarriers of an 802.11n frame at 20 MHz.
    private static readonly int[] UsualSubcarriers = [.. Enumerable.Range(-28, 57).Where(number => number != 0)];

    /// <summary>Fills in what the file leaves out. Without links the exchanges are those of the protocol, over the devices in order.</summary>
    public RingSite(SiteFile file, string path, Protocol protocol = Protocol.Ring)
    {
        if (file.Receivers.Length < 2)
            throw new InputException(
                $"{path} has one device, and a round trip takes two. List every device's position under \"receivers\"."
            );
        if (file.Transmitters.Length > 0 && file.Transmitters.Length != file.Receivers.Length)
        {
            throw new InputException(
                $"{path}: \"transmitters\" and \"receivers\" differ in length. List the same devices in both, or leave \"transmitters\" out."
            );
        }

        File = file with
        {
            FrameRateHz = file.FrameRateHz ?? UsualRate,
            Subcarriers = file.Subcarriers
                ?? new() { OffsetsHz = Array.ConvertAll(UsualSubcarriers, number => number * Measurement.BinSpacingHz) },
            Transmitters = file.Transmitters.Length > 0 ? file.Transmitters : file.Receivers,
            Links = file.Links ?? LinksOf(protocol, file.Receivers.Length),
        };
        (Path, Site) = (path, File.ToSite(path));
        Exchanges = ExchangesOf(Site)
            ?? throw new InputException(
                $"{path}: \"links\" are not exchanges. "
                    + "List each as [asker, responder], [responder, asker], or leave \"links\" out for a ring in the devices' order."
            );
        Addresses = [.. Site.Receivers.Select((_, device) => AddressOf(device))];
        if (Addresses.CountBy(address => address).FirstOrDefault(uses => uses.Value > 1) is { Value: > 1 } twice)
        {
            throw new InputException(
                $"{path}: \"radios\" gives {twice.Key} to {twice.Value} devices. Give each device its own address and one receiver."
            );
        }

        Subcarriers = [.. Site.OffsetsHz.Select(SubcarrierAt)];
    }

    /// <summary>The site file with nothing left out.</summary>
    public SiteFile File { get; }

    public string Path { get; }

    public Site Site { get; }

    /// <summary>How often each exchange takes place in a second.</summary>
    public double Rate => File.FrameRateHz.GetValueOrDefault();

    public MacAddress[] Addresses { get; }

    public (int Asker, int Responder)[] Exchanges { get; }

    /// <summary>The number of each of the site's subcarriers, where 0 is the carrier.</summary>
    public int[] Subcarriers { get; }

    /// <summary>The fewest bins that hold those.</summary>
    public int Bins =>
        Subcarriers.Max(number => number < 0 ? -number - 1 : number) switch
        {
            < 32 => 64,
            < 64 => 128,
            _ => 256,
        };

    /// <summary>The header of frames as the devices measure them.</summary>
    public StreamHeader Header =>
        (StreamHeader.Empty with { Rate = Rate })
            .WithFramesOf(Site)
            .WithFact(Facts.CoherentOverTime, false)
            .WithFact(Facts.CoherentAcrossAntennas, false)
            .WithFact(Facts.EvenlySampled, false)
            .WithFact(Facts.StaticRemoved, false);

    /// <summary>The devices of each exchange, or null unless the links come in pairs that go there and back.</summary>
    public static (int Asker, int Responder)[]? ExchangesOf(Site site)
    {
        var pairs = site.Links.Chunk(2).ToList();
        return pairs.TrueForAll(IsExchange) ? [.. pairs.Select(pair => (pair[1].Receiver, pair[0].Receiver))] : null;
    }

    private static bool IsExchange(Link[] pair) =>
        pair is [{ Transmitter: { } asker } there, var back] && asker != there.Receiver && back == new Link(there.Receiver, asker);

    private static int[][] LinksOf(Protocol protocol, int devices) =>
        [
            .. Enumerable
                .Range(0, protocol == Protocol.Ring ? devices : devices - 1)
                .Select(turn => (Asker: protocol == Protocol.Ring ? turn : 0, Responder: (turn + 1) % devices))
                .SelectMany(exchange => new int[][] { [exchange.Asker, exchange.Responder], [exchange.Responder, exchange.Asker] }),
        ];

    private MacAddress AddressOf(int device)
    {
        var text = Site.Radios.FirstOrDefault(radio => radio.Receivers.Contains(device))?.Mac
            ?? throw new InputException(
                $$"""{{Path}} does not say which device stands at receiver {{device}}. Add { "receivers": [{{device}}], "mac": "aa:bb:cc:dd:ee:ff" } to "radios"."""
            );
        return MacAddress.Parse(text)
            ?? throw new InputException($"{Path}: \"{text}\" is not a MAC address. Write it as aa:bb:cc:dd:ee:ff.");
    }

    private int SubcarrierAt(double offset)
    {
        var number = Math.Round(offset / Measurement.BinSpacingHz);
        return Math.Abs(offset / Measurement.BinSpacingHz - number) < 0.01 && number is >= -128 and < 128
            ? (int)number
            : throw new InputException(
                $"{Path}: the devices measure no subcarrier at {offset} Hz. Give multiples of 312500 within 40 MHz, or leave \"subcarriers\" out."
            );
    }
}
