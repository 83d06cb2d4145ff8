using System.Text.RegularExpressions;

namespace Wavegraph.Formats;

/// <summary>A column, known by its heading whatever its case, spaces and unit.</summary>
public sealed partial record Column
{
    private static readonly Dictionary<string, string> Aliases = new()
    {
        ["time"] = "t",
        ["timestamp"] = "t",
        ["track"] = "id",
        ["trackid"] = "id",
        ["target"] = "id",
        ["targetid"] = "id",
    };

    /// <summary>Reads a heading such as <c>X (mm)</c>, <c>time_ms</c> or <c>field.pose.position.x</c>.</summary>
    public Column(string heading, int index = 0)
    {
        (Heading, Index) = (heading.Trim().Trim('"', '#', '\uFEFF', '\u200B').Trim(), index);
        var match = Bracketed().Match(Heading) is { Success: true } bracketed ? bracketed : Suffixed().Match(Heading);
        var unit = match.Groups["unit"].Value.Trim().ToLowerInvariant();
        var hasUnit = match.Success && (Heading[^1] is ')' or ']' || (Units.IsSuffix(unit) && unit != "min"));
        var name = hasUnit ? match.Groups["name"].Value : Heading;
        (Unit, Name, Leaf) = (hasUnit ? unit : "", NameOf(name), NameOf(name[(name.LastIndexOf('.') + 1)..]));
        Words = [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];
    }

    /// <summary>The heading as it is written.</summary>
    public string Heading { get; }

    /// <summary>Its place, from 0.</summary>
    public int Index { get; }

    /// <summary>The heading's letters and digits in lower case. A time is <c>t</c>, and a track's number <c>id</c>.</summary>
    public string Name { get; }

    /// <summary>The heading's words in lower case, without the unit.</summary>
    public IReadOnlyList<string> Words { get; }

    /// <summary>The unit that the heading or the row beneath it names, or nothing.</summary>
    public string Unit { get; init; }

    /// <summary>What it was taken to measure.</summary>
    public Quantity Quantity { get; init; }

    /// <summary>The factor that takes its values to seconds or metres, or null where no unit is known.</summary>
    public double? Scale { get; init; }

    // The name of a nested key's last part.
    private string Leaf { get; }

    /// <summary>Whether it, or the last part of a nested key, has one of these names.</summary>
    public bool Is(params ReadOnlySpan<string> names) => names.Contains(Name) || names.Contains(Leaf);

    /// <summary>Whether its heading has one of these words.</summary>
    public bool Says(params string[] words) => Words.Any(words.Contains);

    private static string NameOf(string text) =>
        string.Concat(text.ToLowerInvariant().Where(char.IsLetterOrDigit)) is var name ? Aliases.GetValueOrDefault(name, name) : "";

    // "X (mm)" or "x [m]", and not "csi[3]".
    [GeneratedRegex(@"^(?<name>[^(\[]*)[(\[](?!\d+[)\]])(?<unit>.*)[)\]]$", RegexOptions.Singleline)]
    private static partial Regex Bracketed();

    // "x_mm", "time ms" or "timeMs".
    [GeneratedRegex(@"^(?<name>.+)(_(?<unit>\w+)|( |(?<=[a-z])(?=[A-Z]))(?<unit>(?i)[mun]s|[mc]m))$")]
    private static partial Regex Suffixed();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\d+")]
    private static partial Regex Word();
}
