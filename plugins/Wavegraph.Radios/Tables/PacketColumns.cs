using System.Globalization;
using Wavegraph.Formats;
using Wavegraph.Radios.Esp32;

namespace Wavegraph.Radios.Tables;

/// <summary>The columns beside the CSI, found under their usual names. A table needs none of them.</summary>
internal sealed class PacketColumns
{
    public PacketColumns(CsiCells cells, CsiTableOptions options, NodeContext context)
    {
        var layout = cells.Layout;
        if (!layout.HasHeader)
            NameByContent(layout, [.. cells.Columns.Select(column => column.Index)]);
        Column? Find(string? stated, string option, params string[] usual) =>
            stated is null ? layout.Find(usual) : layout.Demand(stated, $"{context.Name}.{option}");
        Sender = Find(
            options.SenderColumn,
            "senderColumn",
            "mac",
            "sender",
            "srcmac",
            "sourcemac",
            "txmac",
            "macaddress",
            "macaddr",
            "src",
            "source",
            "transmitter",
            "addr",
            "bssid"
        );
        Channel = Find(
            options.ChannelColumn,
            "channelColumn",
            "channel",
            "channelprimary",
            "primarychannel",
            "ch",
            "chan",
            "freqmhz",
            "freq",
            "frequency"
        );
        Power = Find(options.RssiColumn, "rssiColumn", "rssi", "rssidbm", "rss", "signal", "signalstrength");
        Label = Find(options.LabelColumn, "labelColumn", [.. Esp32Columns.LabelNames.Where(name => name != "target")]);
        (Noise, FirstWord) = (layout.Find("noisefloor", "noise", "noisedbm"), layout.Find("firstword", "firstwordinvalid"));
        (Secondary, Bandwidth) = (layout.Find("secondarychannel", "channelsecondary"), layout.Find("bandwidth", "cwb"));
        Receiver = layout.Columns.FirstOrDefault(column =>
            column.Is("nodeid", "node", "deviceid", "device", "receiver", "rxid", "espid", "board", "sensorid")
            && layout.Cells(column).Distinct().Skip(1).Any()
        );
        Sender =
            options.SenderColumn is not null || Sender is null || layout.Cells(Sender).Any(cell => Address(cell) is not null)
                ? Sender
                : null;

        var scale = Units.Seconds(options.TimeUnit);
        var named = options.TimeColumn is { } heading
            ? TableClock.Of(layout, layout.Demand(heading, $"{context.Name}.timeColumn"), scale)
            : null;
        var clocks = TableClock
            .In(layout, null)
            .Select(clock => (Clock: clock, Times: clock.Sample()))
            .Where(clock => clock.Times.Count > 0)
            .ToList();
        Wall = clocks
            .Find(clock =>
                clock.Times.Max() > 1e9
                && !IsRadios(clock.Clock)
                && clock.Times.Min() > 9e8
                && (Steps(clock.Times).DefaultIfEmpty().Max() < 1e5 && Usual(clock.Times) < 100)
            )
            .Clock;

        // The radio's own clock is the finer one, but each radio has its own.
        Clock = named
            ?? clocks
                .Where(clock => clock.Clock != Wall && (Receiver is null || Wall is null) && Climbs(clock.Times))
                .OrderBy(clock => !IsRadios(clock.Clock))
                .Select(clock => clock.Clock)
                .FirstOrDefault(clock => Wall is null || IsRadios(clock) || IsCoarse(Wall.Sample()))
            ?? Wall
            ?? clocks.Find(clock => Steps(clock.Times).Any(step => step != 0)).Clock;
        if (Clock is null)
            return;
        if (scale is not null && named is null)
            Clock = TableClock.Of(layout, Clock.Column, scale);
        else if (
            Clock.Column.Scale is null
            && Clock.Column.Index != Wall?.Column.Index
            && !layout.Cells(Clock.Column).Any(cell => cell.Contains(':'))
        )
            Clock = WithGuessedUnit(layout, Clock, context);
        HasCoarseClock = IsCoarse(Clock.Sample());
    }

    public TableClock? Clock { get; }

    public TableClock? Wall { get; }

    /// <summary>Whether most packets share their stamp with others, as with whole seconds.</summary>
    public bool HasCoarseClock { get; }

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

    private static IEnumerable<double> Steps(List<double> times) => times.Zip(times.Skip(1), (earlier, later) => later - earlier);

    private static bool Climbs(List<double> times) => Steps(times).Count(step => step > 0) > 0.8 * (times.Count - 1);

    private static bool IsCoarse(List<double> times) => 2 * Steps(times).Count(step => step == 0) > times.Count;

    private static bool IsRadios(TableClock clock) =>
        clock.Column.Says("local", "esp", "device", "radio", "rx", "board", "hw") && clock.Column.Scale is null or < 1
        || clock.Column.Scale < 1e-3 && clock.Sample().Max() < 1e9;

    /// <summary>The mean of the steps forward, without the longest tenth.</summary>
    private static double Usual(List<double> times) =>
        Steps(times).Where(step => step >= 0).Order().ToList() is [_, ..] steps
            ? steps.Take(IsCoarse(times) ? steps.Count : steps.Count - steps.Count / 10).Average()
            : 0;

    /// <summary>The unit in which packets come as they do from radios: from about one to a thousand a second.</summary>
    private TableClock WithGuessedUnit(TableLayout layout, TableClock clock, NodeContext context)
    {
        var (times, column) = (clock.Sample(), clock.Column);
        if (column.Is("localtimestamp") || times.Count < 2)
            return TableClock.Of(layout, column, column.Is("localtimestamp") ? 1e-6 : null);
        var step = Usual(times) / (Wall is not null && Usual(Wall.Sample()) is > 0 and var wall ? wall / 0.03 : 1);
        var unit =
            step < 0.95 || (step < 5 && !times.TrueForAll(double.IsInteger)) ? TimeUnit.S
            : step < 950 ? TimeUnit.Ms
            : step < 950e3 ? TimeUnit.Us
            : TimeUnit.Ns;
        if (unit != TimeUnit.S)
            context.Note(
                $"The column '{column.Heading}' of {Path.GetFileName(layout.File.Path)} names no unit, and is read as {$"{unit}".ToLowerInvariant()}. "
                    + $"--set {context.Name}.timeUnit says otherwise."
            );
        return TableClock.Of(layout, column, unit == TimeUnit.S ? null : Units.Seconds(unit));
    }

    /// <summary>With no header, an address, a time and a signal strength show by what they are.</summary>
    private static void NameByContent(TableLayout layout, HashSet<int> taken)
    {
        string Heading(Column column)
        {
            var cells = layout.Cells(column).Take(50).ToList();
            var numbers = cells.ConvertAll(cell =>
                (cell.Contains(':') ? TimeText.Seconds(cell) : null)
                ?? (double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number : double.NaN)
            );
            return taken.Contains(column.Index) || cells.Count < 2 ? column.Heading
                : cells.TrueForAll(cell => cell.Length == 17 && Address(cell) is not null) ? "mac"
                : numbers.TrueForAll(number => number is > -110 and < -5) ? "rssi"
                : Climbs(numbers) && !(numbers.TrueForAll(double.IsInteger) && Usual(numbers) < 2) ? "time"
                : column.Heading;
        }

        layout.Name([.. layout.Columns.Select(Heading)]);
    }
}
