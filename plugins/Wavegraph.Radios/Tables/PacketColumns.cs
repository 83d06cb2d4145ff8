using System.Globalization;
using Wavegraph.Formats;
using Wavegraph.Radios.Esp32;

namespace Wavegraph.Radios.Tables;

/// <summary>The columns beside the CSI, found under their usual names. A table needs none of them.</summary>
internal sealed class PacketColumns
{
    private static readonly string[] Senders =
        ["mac", "sender", "srcmac", "sourcemac", "txmac", "macaddress", "src", "source", "addr", "bssid"],
        Receivers = ["nodeid", "node", "deviceid", "device", "receiver", "rxid", "espid", "board", "sensorid"],
        Channels = ["channel", "channelprimary", "primarychannel", "ch", "chan", "freqmhz", "freq", "frequency"];

    public PacketColumns(CsiCells cells, CsiTableOptions options, NodeContext context)
    {
        var layout = cells.Layout;
        if (!layout.HasHeader)
            layout.Name([.. layout.Columns.Select(column => cells.Has(column) ? column.Heading : HeadingFor(layout, column))]);
        Column? Stated(string? heading, string option) => heading is null ? null : layout.Demand(heading, $"{context.Name}.{option}");
        Sender = Stated(options.SenderColumn, "senderColumn")
            ?? layout.Columns.FirstOrDefault(column => column.Is(Senders) && layout.Cells(column).Any(cell => Address(cell) is not null));
        Receiver = layout.Columns.FirstOrDefault(column => column.Is(Receivers) && layout.Cells(column).Distinct().Skip(1).Any());
        Channel = Stated(options.ChannelColumn, "channelColumn") ?? layout.Find(Channels);
        Power = Stated(options.RssiColumn, "rssiColumn") ?? layout.Find("rssi", "rssidbm", "rss", "signal", "signalstrength");
        Label = Stated(options.LabelColumn, "labelColumn")
            ?? layout.Columns.FirstOrDefault(column => column.Words is [var word] && Esp32Columns.LabelNames.Contains(word));
        Noise = layout.Find("noisefloor", "noise", "noisedbm");
        FirstWord = layout.Find("firstword", "firstwordinvalid");
        Secondary = layout.Find("secondarychannel", "channelsecondary");
        Bandwidth = layout.Find("bandwidth", "cwb");
        Clocks = new(layout, Stated(options.TimeColumn, "timeColumn"), options.TimeUnit, mixesRadios: Receiver is not null, context);
    }

    public PacketClocks Clocks { get; }

    public Column? Sender { get; }

    /// <summary>The board that heard it, where the table mixes several.</summary>
    public Column? Receiver { get; }

    public Column? Channel { get; }

    public Column? Power { get; }

    public Column? Noise { get; }

    public Column? Label { get; }

    public Column? Secondary { get; }

    public Column? Bandwidth { get; }

    public Column? FirstWord { get; }

    // A spreadsheet drops the leading zero of an address that has no colons.
    public static long? Address(string text) => MacAddress.Parse(text.Length == 11 ? $"0{text}" : text)?.Value;

    /// <summary>With no header, an address, a signal strength, a time and a count show by what they are.</summary>
    public static string HeadingFor(TableLayout layout, Column column)
    {
        static double Number(string cell) =>
            (cell.Contains(':') ? TimeText.Seconds(cell) : null)
            ?? (double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : double.NaN);
        var cells = layout.Cells(column).Take(50).ToList();
        var numbers = new Stamps(cells.ConvertAll(Number));
        return cells.Count < 3 ? column.Heading
            : cells.TrueForAll(cell => cell.Length == 17 && Address(cell) is not null) ? "mac"
            : numbers.Times.TrueForAll(number => number is > -110 and < -10) ? "rssi"
            : !numbers.Climb ? column.Heading
            : numbers.AreWhole && numbers.UsualStep < 2 ? "count"
            : "time";
    }
}
