using Fastenshtein;

namespace Wavegraph.Runtime.Graphs;

internal static class Spelling
{
    private const int MostListed = 12;

    /// <summary>Letter case never tells two names of a graph apart.</summary>
    public static StringComparer AnyCase => StringComparer.OrdinalIgnoreCase;

    public static bool Same(string? one, string? other) => AnyCase.Equals(one, other);

    /// <summary>A name as it was declared, or as it was written where it is none of these.</summary>
    public static string AsIn(IEnumerable<string> names, string written) => names.FirstOrDefault(name => Same(name, written)) ?? written;

    /// <summary>The remedy for a name that does not exist: the nearest one that does, or else the choices.</summary>
    public static string Suggest(string wrong, IEnumerable<string> names, string? otherwise = null)
    {
        var choices = names.ToList();
        var typed = wrong.ToLowerInvariant();
        int Distance(string name) =>
            typed.Length > 3 && name.Contains(typed, StringComparison.OrdinalIgnoreCase)
                ? 1
                : Levenshtein.Distance(typed, name.ToLowerInvariant());

        if (choices.MinBy(Distance) is { } nearest && Distance(nearest) <= Math.Max(2, typed.Length / 3))
            return $"Did you mean '{nearest}'?";
        return otherwise
            ?? (
                choices.Count == 0
                    ? "There are none: remove it."
                    : $"Choose from {string.Join(", ", choices.Take(MostListed))}{(choices.Count > MostListed ? ", ..." : ".")}"
            );
    }
}
