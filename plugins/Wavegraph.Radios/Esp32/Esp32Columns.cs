using System.Text;

namespace Wavegraph.Radios.Esp32;

/// <summary>Which field of an ESP32 line holds what. A field that it lacks is -1.</summary>
internal sealed record Esp32Columns(int Mac, int Power, int Channel, int Ticks, int Values)
{
    public const int MostFields = 64;

    private const int LongestHeader = 2048;

    /// <summary>What people call the column that says what was happening. The misspelt one is esp-radar's.</summary>
    public static readonly string[] LabelNames = ["label", "taget", "target", "activity", "class", "action", "gesture"];

    private static readonly Esp32Columns Tool = Classic(mac: 2, values: 25) with { Length = 24, FirstWord = -1, IsTool = true },
        EspCsi = Classic(mac: 2, values: 24),
        Radar = Classic(mac: 5, values: 29) with { HostTime = 2, Label = 4 },
        NewChips =
            new(2, 3, 8, 9, 14)
            {
                Noise = 5,
                Length = 12,
                FirstWord = 13,
                IsNewChip = true,
            };

    public int Id { get; init; } = 1;

    public int Bandwidth { get; init; } = -1;

    public int Secondary { get; init; } = -1;

    public int Length { get; init; } = -1;

    public int FirstWord { get; init; } = -1;

    public int HostTime { get; init; } = -1;

    public int Noise { get; init; } = -1;

    public int Label { get; init; } = -1;

    /// <summary>Whether the line is ESP32-CSI-Tool's, which may print less than its length and never says if the first word is good.</summary>
    public bool IsTool { get; init; }

    public bool IsNewChip { get; init; }

    /// <summary>How many fields the header row has, and what separates them.</summary>
    public (int Count, byte Separator) Header { get; init; }

    /// <summary>The firmware's own order, which the number of fields before the values tells.</summary>
    public static Esp32Columns? Printed(int fields) =>
        fields switch
        {
            25 => Tool,
            24 => EspCsi,
            29 => Radar,
            14 => NewChips,
            _ => null,
        };

    /// <summary>The columns that a header row names, in any order and letter case, or null for any other line.</summary>
    public static Esp32Columns? Named(ReadOnlySpan<byte> line)
    {
        if (line.Length > LongestHeader || line.IndexOfAny(",;\t"u8) is not (>= 0 and var first))
            return null;
        string[] names =
        [
            .. Encoding.UTF8.GetString(line).ToLowerInvariant().Split((char)line[first]).Select(name => name.Trim('"', ' ', '\uFEFF')),
        ];
        int Place(params string[] spellings) => Array.FindIndex(names, spellings.Contains);
        var secondary = Place("secondary_channel", "channel_secondary");
        var columns = new Esp32Columns(
            Place("mac"),
            Place("rssi"),
            Place("channel", "channel_primary"),
            Place("local_timestamp"),
            Place("data", "csi_data")
        )
        {
            Id = Place("id", "seq"),
            Bandwidth = Place("bandwidth", "cwb"),
            Secondary = secondary,
            Length = Place("len"),
            FirstWord = Place("first_word", "first_word_invalid"),
            HostTime = Place("timestamp"),
            Noise = Place("noise_floor"),
            Label = Place(LabelNames),
            IsTool = Place("role", "csi_data") >= 0,
            IsNewChip = secondary < 0 && Place("fft_gain") >= 0,
            Header = (names.Length, line[first]),
        };
        return names.Length <= MostFields && columns is { Mac: >= 0, Power: >= 0, Channel: >= 0, Ticks: >= 0, Values: >= 0 }
            ? columns
            : null;
    }

    private static Esp32Columns Classic(int mac, int values) =>
        new(mac, mac + 1, mac + 14, mac + 16, values)
        {
            Bandwidth = mac + 5,
            Noise = mac + 12,
            Secondary = mac + 15,
            Length = values - 2,
            FirstWord = values - 1,
        };
}
