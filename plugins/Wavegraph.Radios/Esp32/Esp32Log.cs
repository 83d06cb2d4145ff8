using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using Wavegraph.Formats;
using Wavegraph.Numerics;
using Wavegraph.Radios.Logs;

namespace Wavegraph.Radios.Esp32;

/// <summary>The saved serial output of ESP32-CSI-Tool, esp-csi or esp-radar, with whatever else the board printed.</summary>
internal sealed class Esp32Log(Stream stream, bool usesHt) : PacketLog
{
    public const string Nominal = "Their values stay in stored order, and their frequencies are nominal.";

    public const int LongestLine = 16 << 10;

    public const string Altered = "A line needs all its raw CSI values, as plain whole numbers. Give the file as the board printed it.";

    private const int MostValues = 2048,
        MostFields = Esp32Columns.MostFields,
        LegacyValues = 128,
        HeaderWithin = 4096;

    private readonly ByteWindow window = new(stream);
    private readonly Esp32Bands bands = new(usesHt);
    private readonly float[] values = new float[MostValues];
    private readonly int[] starts = new int[MostFields + 2];
    private Esp32Columns? header;

    public long DamagedLines { get; private set; }

    private static ReadOnlySpan<byte> Marker => "CSI_DATA"u8;

    // A spreadsheet may have saved the lines again, with its own separator and quotes.
    private static ReadOnlySpan<byte> Punctuation => ",;\t\" "u8;

    public static bool IsIn(ReadOnlySpan<byte> head) =>
        head.IndexOf("CSI_DATA,"u8) >= 0
        || head.IndexOf("CSI_DATA;"u8) >= 0
        || head.IndexOf("CSI_DATA\t"u8) >= 0
        || head.IndexOf("\n\"CSI_DATA\""u8) >= 0
        || HasHeader(head[..Math.Min(head.Length, HeaderWithin)]);

    /// <summary>Whether any line is the firmware's own. Otherwise someone has made a table of them.</summary>
    public static bool CanRead(ReadOnlySpan<byte> head) =>
        IsIn(head) && new Esp32Log(new MemoryStream(head.ToArray()), usesHt: false).Next() is not null;

    [MethodImpl(Simd.Hot)]
    public override CsiPacket? Next()
    {
        for (var ahead = window.Peek(LongestLine); !ahead.IsEmpty; ahead = window.Peek(LongestLine))
        {
            var line = ahead[..Math.Min(ahead.Length, LongestLine)];
            var end = line.IndexOfAny((byte)'\n', (byte)'\r');
            line = end < 0 ? line : line[..end];
            window.Skip(line.Length + (end < 0 ? 0 : 1));
            if (Take(line, isCut: end < 0 && ahead.Length < LongestLine) is { } packet)
                return packet;
        }

        return null;
    }

    /// <summary>The packet on one line, or null after counting a line that has none.</summary>
    [MethodImpl(Simd.Hot)]
    public CsiPacket? Take(ReadOnlySpan<byte> line, bool isCut = false)
    {
        if (header is not null && ReadByHeader(line, header) is { } named)
            return named;

        // A line that does not fit the header may still be whole behind what a logger or a lost line put before it.
        var start = line.LastIndexOf(Marker);
        if (start >= 0 && ReadAsPrinted(line[start..]) is { } packet)
            return packet;
        var names = Esp32Columns.Named(line);
        header = names ?? header;

        // One tool's header has a column of the marker's name. A table may have lost the marker's column.
        var isData =
            start >= 0
                ? !line[..start].TrimEnd(Punctuation).EndsWith("len"u8)
                : header is not null && line.Count(header.Header.Separator) >= header.Header.Count - 1 && line.Contains((byte)'[');
        if (names is not null || !isData)
            OtherRecords += line.IsEmpty ? 0 : 1;
        else if (isCut)
            TrailingBytes = line.Length;
        else
            DamagedLines++;
        return null;
    }

    public bool HasUnknownLayout => bands.Unmapped > 0;

    public override void Report(string name, NodeContext context)
    {
        context.Count("damagedLines", DamagedLines);
        if (DamagedLines > 0)
            context.Warn(
                $"{name} has {Words.Count(DamagedLines, "damaged line")}, left out. "
                    + "Raise the baud rate or lower the packet rate, and turn the board's logging off."
            );
        if (bands.Unmapped > 0)
            context.Warn($"{name} has {Words.Count(bands.Unmapped, "line")} of an unknown layout. {Nominal}");
    }

    private static bool HasHeader(ReadOnlySpan<byte> text)
    {
        foreach (var line in text.SplitAny("\r\n"u8))
        {
            if (Esp32Columns.Named(text[line]) is not null)
                return true;
        }

        return false;
    }

    private static long? Address(ReadOnlySpan<byte> text)
    {
        var address = 0L;
        for (var at = 0; at < 17; at += 3)
        {
            if (text.Length != 17 || !Utf8Parser.TryParse(text.Slice(at, 2), out byte part, out var used, 'x') || used != 2)
                return null;
            address = address << 8 | part;
        }

        return address;
    }

    [MethodImpl(Simd.Hot)]
    private CsiPacket? ReadByHeader(ReadOnlySpan<byte> line, Esp32Columns columns)
    {
        var (fields, separator) = (0, columns.Header.Separator);
        for (var at = 0; at < line.Length && fields < MostFields; at++)
        {
            if (line[at] == separator)
                starts[++fields] = at + 1;
            else if (line[at] is (byte)'"' or (byte)'[')
                at += line[(at + 1)..].IndexOf(line[at] == '"' ? (byte)'"' : (byte)']') + 1;
        }

        starts[++fields] = line.Length + 1;
        if (fields != columns.Header.Count)
            return null;
        var text = Field(line, columns.Values);
        return Read(line, columns, text is [(byte)'[', .., (byte)']'] ? ReadValues(text[1..]) : ReadBase64(text), []);
    }

    [MethodImpl(Simd.Hot)]
    private CsiPacket? ReadAsPrinted(ReadOnlySpan<byte> line)
    {
        var (open, close) = (line.IndexOf((byte)'['), line.LastIndexOf((byte)']'));
        var head = open < 0 ? line : line[..open];
        var fields = 0;
        for (var at = 0; at < head.Length && fields < MostFields; at++)
        {
            if (head[at] is (byte)',' or (byte)';' or (byte)'\t')
                starts[++fields] = at + 1;
        }

        if (Esp32Columns.Printed(fields) is not { } columns)
            return null;
        var count =
            open < 0 ? ReadBase64(line[starts[fields]..])
            : close > open ? ReadValues(line[(open + 1)..(close + 1)])
            : -1;
        return Read(line, columns, count, line[(close + 1)..].Trim(Punctuation));
    }

    /// <summary>The packet of a line that has been split, and whose values have been parsed. A host's time may stand behind them.</summary>
    [MethodImpl(Simd.Hot)]
    private CsiPacket? Read(ReadOnlySpan<byte> line, Esp32Columns columns, int count, ReadOnlySpan<byte> behind)
    {
        var (length, power) = (columns.Length < 0 ? count : Number(line, columns.Length), Number(line, columns.Power));
        var (channel, ticks) = (Number(line, columns.Channel), Number(line, columns.Ticks));
        var isWhole = count > 0 && count % 2 == 0 && (count == length || (columns.IsTool && count == LegacyValues && length > count));
        if (
            !isWhole
            || power is null
            || channel is not (> 0 and < 256)
            || ticks is null
            || Address(Field(line, columns.Mac)) is not { } sender
        )
            return null;

        var layout = new Esp32Layout(
            Esp32Bands.JoinWords(values.AsSpan(0, count)) / 2,
            (int)Math.Clamp(Number(line, columns.Secondary) ?? -1, -1, 3),
            Number(line, columns.Bandwidth) == 1,
            columns.IsTool || Number(line, columns.FirstWord) == 1
        );
        PacketNumber = Number(line, columns.Id);
        var csi = CsiFrame.Create(1, layout.Pairs, out var real, out var imaginary);
        for (var i = 0; i < real.Length; i++)
            (imaginary[i], real[i]) = (values[2 * i], values[2 * i + 1]);
        Chip = columns.IsNewChip ? "esp32-c5 or c6" : "esp32";
        var band = bands.Of(real, imaginary, layout);
        return new()
        {
            Csi = csi,
            Antennas = Chains.InOrder(1),
            OffsetsHz = band.OffsetsHz,
            Usable = band.Usable,
            CarrierHz = Band.CarrierOf((int)channel) - layout.Centre * Band.SpacingHz,
            PowerDbm = power.Value,
            NoiseDbm = Number(line, columns.Noise) is < 0 and var noise ? noise : double.NaN,
            Label = Field(line, columns.Label) is { IsEmpty: false } label ? Encoding.UTF8.GetString(label) : null,
            Clock = Unwrap((uint)ticks),
            WallClock = TimeOf(columns.HostTime < 0 ? behind : Field(line, columns.HostTime)),
            Sender = sender,
        };
    }

    /// <summary>A date, or Unix seconds with a decimal point or comma.</summary>
    private static double TimeOf(ReadOnlySpan<byte> text)
    {
        if (text.Contains((byte)':'))
            return TimeText.Seconds(Encoding.ASCII.GetString(text)) is > 1e9 and var date ? date : double.NaN;
        Span<byte> number = stackalloc byte[Math.Min(text.Length, 32)];
        text[..number.Length].Replace(number, (byte)',', (byte)'.');
        return
            Utf8Parser.TryParse(number, out double seconds, out _) && TimeText.SecondsSince1970(seconds) is > 1e9 and < 1e10 and var since
            ? since
            : double.NaN;
    }

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<byte> Field(ReadOnlySpan<byte> line, int index) =>
        index < 0 ? [] : line[starts[index]..(starts[index + 1] - 1)].Trim("\" "u8);

    [MethodImpl(Simd.Hot)]
    private long? Number(ReadOnlySpan<byte> line, int index)
    {
        var text = Field(line, index);

        // A table library writes a column with a gap back as fractions.
        return Utf8Parser.TryParse(text, out long number, out var used) && text[used..] is [] or [(byte)'.', (byte)'0'] ? number : null;
    }

    /// <summary>Parses up to the closing bracket, and gives the count, or -1 if anything but whole numbers stands there.</summary>
    [MethodImpl(Simd.Hot)]
    private int ReadValues(ReadOnlySpan<byte> text)
    {
        var (into, count) = (values, 0);
        for (var at = 0; at < text.Length - 1; at++)
        {
            if (text[at] is (byte)' ' or (byte)',')
                continue;
            var negative = text[at] == '-' ? 1 : 0;
            var (first, value) = (at += negative, 0);
            for (uint digit; (digit = (uint)(text[at] - '0')) <= 9; at++)
                value = 10 * value + (int)digit;
            if (at - first is 0 or > 5 || count == into.Length || (text[at] is not ((byte)' ' or (byte)',') && at < text.Length - 1))
                return -1;
            into[count++] = (value ^ -negative) + negative;
        }

        return count;
    }

    private int ReadBase64(ReadOnlySpan<byte> text)
    {
        Span<byte> bytes = stackalloc byte[MostValues];
        if (Base64.DecodeFromUtf8(text.Trim("\" "u8), bytes, out _, out var count) != System.Buffers.OperationStatus.Done)
            return -1;
        for (var i = 0; i < count; i++)
            values[i] = (sbyte)bytes[i];
        return count;
    }
}
