using Wavegraph.Radios.Captures;
using Wavegraph.Radios.Esp32;
using Wavegraph.Radios.Intel;
using Wavegraph.Radios.Nexmon;

namespace Wavegraph.Radios.Live;

/// <summary>Turns one radio's datagrams or lines into packets, by their content, and can say why they give none.</summary>
/// <param name="options">The source's choices of chip and training field.</param>
/// <param name="isSerial">A serial port has only lines of text.</param>
internal sealed class ArrivalDecoder(RadioOptions options, bool isSerial) : IPacketDecoder
{
    private readonly NexmonJoiner nexmon = new(options.Chip is { } chip ? NexmonChip.Named(chip) : null);
    private readonly FeitLog feit = new(Stream.Null);
    private readonly Esp32Log esp32 = new(Stream.Null, options.Field == TrainingField.Ht);

    public long DamagedLines => esp32.DamagedLines;

    public string? Doubt => esp32.HasUnknownLayout ? $"has lines of an unknown layout. {Esp32Log.Nominal}" : null;

    public string WhyNot(ReadOnlyMemory<byte> payload) =>
        payload.Span switch
        {
            var text when Esp32Log.IsIn(text) =>
                "Its lines are damaged or of an unknown form. Raise the baud rate or lower the packet rate, and make it print raw CSI.",
            var text when isSerial && System.Text.Ascii.IsValid(text) && !text.Contains((byte)0) =>
                "It prints text with no CSI_DATA lines. Check that it runs CSI firmware, and that something transmits on its channel.",
            _ when isSerial => "It sends bytes that are no text. Give the firmware's baud rate, as in ?baud=115200.",
            var bytes => $"Datagrams of {Words.Count(bytes.Length, "byte")} arrive, which are no CSI of Nexmon, FeitCSI or an ESP32. "
                + "Forward each payload whole and alone. If they are round-trip reports, give --site a site.json that lists the devices.",
        };

    public bool Decode(ReadOnlyMemory<byte> payload, double arrival, ICollection<Timed<CsiPacket>> packets) =>
        isSerial ? TakeLines(payload.Span, arrival, packets) : TakeDatagram(payload, arrival, packets);

    private bool TakeDatagram(ReadOnlyMemory<byte> payload, double arrival, ICollection<Timed<CsiPacket>> packets)
    {
        if (NexmonDatagram.Parse(payload) is not { } part)
            return Take(feit.Take(payload.Span), arrival, packets) || TakeLines(payload.Span, arrival, packets);

        // Once the chip is known, an unknown one is damage and must not end the run.
        if (nexmon.Chip is not null && options.Chip is null && NexmonChip.OfId(part.ChipId ?? 1)?.Name != nexmon.Chip)
            return false;
        foreach (var packet in (ReadOnlySpan<CsiPacket?>)[nexmon.Add(part, arrival), nexmon.IsWhole ? nexmon.Flush() : null])
            Take(packet, packet?.Clock ?? arrival, packets);
        return true;
    }

    private bool TakeLines(ReadOnlySpan<byte> text, double arrival, ICollection<Timed<CsiPacket>> packets)
    {
        var hasAny = false;
        foreach (var line in text.SplitAny("\r\n"u8))
            hasAny |= Take(esp32.Take(text[line]), arrival, packets);
        return hasAny;
    }

    private static bool Take(CsiPacket? packet, double arrival, ICollection<Timed<CsiPacket>> packets)
    {
        if (packet is not null)
            packets.Add(new(arrival, packet));
        return packet is not null;
    }
}
