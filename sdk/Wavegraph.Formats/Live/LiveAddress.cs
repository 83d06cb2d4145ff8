using System.Globalization;
using System.Text.RegularExpressions;

namespace Wavegraph.Formats;

/// <summary>Where a live radio is heard, written as SCHEME://PLACE?KEY=VALUE, or as a serial port's own name.</summary>
public sealed partial class LiveAddress
{
    private readonly Dictionary<string, string> settings = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Takes an address apart.</summary>
    public LiveAddress(string text)
    {
        var parts = text.Trim().Split('?', '&');
        (Scheme, Place) = parts[0].Split("://", 2) is [var scheme, var place] ? (scheme.ToLowerInvariant(), place) : ("serial", parts[0]);
        foreach (var pair in parts[1..].Select(part => part.Split('=', 2)))
            settings[pair[0]] = pair.ElementAtOrDefault(1) ?? "";
    }

    /// <summary>What stands before ://, in lower case.</summary>
    public string Scheme { get; }

    /// <summary>What stands between that and the settings.</summary>
    public string Place { get; }

    /// <summary>A setting, or null.</summary>
    public string? this[string key] => settings.GetValueOrDefault(key);

    /// <summary>Whether a text is an address, and no path of a file.</summary>
    public static bool Is(string text) => text.Contains("://", StringComparison.Ordinal) || SerialName().IsMatch(text.Trim());

    /// <summary>A setting that must be a whole number above 0, or null.</summary>
    public int? Number(string key) =>
        this[key] is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number > 0 ? number
        : throw new InputException($"{this} has {key}={text}. Give a whole number above 0.");

    /// <inheritdoc/>
    public override string ToString() => Scheme == "serial" ? Place : $"{Scheme}://{Place}";

    [GeneratedRegex(@"\A(/dev/(tty|cu\.|pts/|serial/)|COM\d+(\?|\z))")]
    private static partial Regex SerialName();

    /// <summary>This address, or an error if it has a setting other than these.</summary>
    public LiveAddress Allowing(params string[] keys) =>
        settings.Keys.Except(keys, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown
            ? throw new InputException($"{this} has no setting '{unknown}'. It takes {(keys is [] ? "none" : string.Join(", ", keys))}.")
            : this;
}
