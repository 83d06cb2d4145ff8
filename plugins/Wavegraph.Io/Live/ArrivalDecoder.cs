using Wavegraph.Algorithms.RoundTrip;
using Wavegraph.Io.Vendors;

namespace Wavegraph.Io.Live;

/// <summary>Turns one radio's datagrams or lines into packets, by their content, and can say why they give none.</summary>
/// <param name="options">The source's choices of chip and training field.</param>
/// <param name="isSerial">A serial port has only lines of text.</param>
/// <param name="take">Is given each packet and the time at which it arrived.</param>
internal sealed class ArrivalDecoder(IReadOnlyDictionary<string, string> options, bool isSerial, Action<CsiPacket, double> take)
{
    private readonly NexmonJoiner nexmon = new(options.TryGetValue("chip", out var chip) ? NexmonChip.Named(chip) : null);
    private readonly FeitLog feit = new(Stream.Null);
    private readonly Esp32Log esp32 = new(Stream.Null, options.GetValueOrDefault("field") == "ht");
    private ReadOnlyMemory<byte> lastUnused;

    /// <summary>How many arrivals held no whole CSI.</summary>
    public long Unused { get; private set; }

    public long DamagedLines => esp32.DamagedLines;

    /// <summary>What the latest arrival with no CSI looked like, and the remedy.</summary>
    public string WhyUnused =>
        lastUnused.Span switch
        {
            var text when Esp32Log.IsIn(text) =>
                "Its lines are damaged or of an unknown form. Raise the baud rate or lower the packet rate, and make it print raw CSI.",
            var text when isSerial && System.Text.Ascii.IsValid(text) && !text.Contains((byte)0) =>
                "It prints text with no CSI_DATA lines. Check that it runs CSI firmware, and that something transmits on its channel.",
            _ when isSerial => "It sends bytes that are no text. Give the firmware's baud rate, as in ?baud=115200.",
            var bytes when WireFormat.HasMagic(bytes) && WireFormat.Decode(lastUnused) is not null =>
                "Round-trip reports arrive there. Give --site a site.json that lists the devices.",
            var bytes => $"Datagrams of {Words.Count(bytes.Length, "byte")} arrive, which are no CSI of Nexmon, FeitCSI or an ESP32. "
                + "Forward each payload whole and alone.",
        };

    public void Add(ReadOnlyMemory<byte> payload, double arrival)
    {
        if (!(isSerial ? TakeLines(payload.Span, arrival) : TakeDatagram(payload, arrival)))
        {
            Unused++;
            lastUnused = payload;
        }
    }

    private bool TakeDatagram(ReadOnlyMemory<byte> payload, double arrival)
    {
        if (NexmonDatagram.Parse(payload) is not { } part)
            return Take(feit.Take(payload.Span), arrival) || TakeLines(payload.Span, arrival);

        // Once the chip is known, an unknown one is damage and must not end the run.
        if (nexmon.Chip is not null && !options.ContainsKey("chip") && NexmonChip.OfId(part.ChipId ?? 1)?.Name != nexmon.Chip)
            return false;
        foreach (var packet in (ReadOnlySpan<CsiPacket?>)[nexmon.Add(part, arrival), nexmon.IsWhole ? nexmon.Flush() : null])
            Take(packet, packet?.Clock ?? arrival);
        return true;
    }

    private bool TakeLines(ReadOnlySpan<byte> text, double arrival)
    {
        var hasAny = false;
        foreach (var line in text.SplitAny("\r\n"u8))
            hasAny |= Take(esp32.Take(text[line]), arrival);
        return hasAny;
    }

    private bool Take(CsiPacket? packet, double arrival)
    {
        if (packet is not null)
            take(packet, arrival);
        return packet is not null;
    }
}
