using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Wavegraph.Io.Live;

/// <summary>Where a live radio is heard, written as SCHEME://PLACE?KEY=VALUE, or as a serial port's own name.</summary>
internal sealed partial class LiveAddress
{
    public const string Forms = "serial://PORT?baud=921600, udp://ADDRESS:PORT or feitcsi://ADDRESS?frequency=MHZ";

    private readonly Dictionary<string, string> settings = new(StringComparer.OrdinalIgnoreCase);

    public LiveAddress(string text)
    {
        var parts = text.Trim().Split('?', '&');
        (Scheme, Place) = parts[0].Split("://", 2) is [var scheme, var place] ? (scheme.ToLowerInvariant(), place) : ("serial", parts[0]);
        foreach (var pair in parts[1..].Select(part => part.Split('=', 2)))
            settings[pair[0]] = pair.ElementAtOrDefault(1) ?? "";
    }

    public string Scheme { get; }

    public string Place { get; }

    public bool IsRadio => Scheme is "serial" or "udp" or "feitcsi";

    public string? this[string key] => settings.GetValueOrDefault(key);

    public static bool Is(string text) => text.Contains("://", StringComparison.Ordinal) || SerialName().IsMatch(text.Trim());

    public IRadioPort Open(NodeContext context, Stopwatch clock) =>
        Scheme switch
        {
            "serial" => new SerialRadioPort(Allowing("baud"), context, clock),
            "udp" => new UdpRadioPort(Allowing(), context, clock),
            "feitcsi" => new FeitRadioPort(Allowing("frequency", "width", "format"), context, clock),
            _ => throw new InputException($"No radio is reached through {Scheme}://. Give {Forms}."),
        };

    public int? Number(string key) =>
        this[key] is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0 ? number
        : throw new InputException($"{this} has {key}={text}. Give a whole number above 0.");

    public override string ToString() => Scheme == "serial" ? Place : $"{Scheme}://{Place}";

    [GeneratedRegex(@"\A(/dev/(tty|cu\.|pts/|serial/)|COM\d+(\?|\z))")]
    private static partial Regex SerialName();

    private LiveAddress Allowing(params string[] keys) =>
        settings.Keys.Except(keys, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown
            ? throw new InputException($"{this} has no setting '{unknown}'. It takes {(keys is [] ? "none" : string.Join(", ", keys))}.")
            : this;
}
