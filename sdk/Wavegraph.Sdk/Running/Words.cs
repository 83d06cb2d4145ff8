namespace Wavegraph;

/// <summary>Phrases for messages to the user.</summary>
public static class Words
{
    private const int MostListed = 12;

    /// <summary>A number with its noun: "1 packet", "12 packets".</summary>
    public static string Count(long number, string noun) => number == 1 ? $"1 {noun}" : $"{number} {noun}s";

    /// <summary>A list of what may be wrong, one a line, without those that are null.</summary>
    public static string Causes(params string?[] causes) =>
        $"The likely causes:{string.Concat(causes.OfType<string>().Select(cause => $"\n  - {cause}"))}";

    /// <summary>The remedy for a name that does not exist: the nearest one that does, or else the given words or the choices.</summary>
    public static string Suggest(string wrong, IEnumerable<string> names, string? otherwise = null)
    {
        var choices = names.ToList();
        var typed = wrong.ToLowerInvariant();
        int Distance(string name) =>
            typed.Length > 3 && name.Contains(typed, StringComparison.OrdinalIgnoreCase) ? 1 : Edits(typed, name.ToLowerInvariant());
        if (choices.MinBy(Distance) is { } nearest && Distance(nearest) <= Math.Max(2, typed.Length / 3))
            return $"Did you mean '{nearest}'?";
        if (otherwise is not null || choices.Count == 0)
            return otherwise ?? "There are none: remove it.";
        return $"Choose from {string.Join(", ", choices.Take(MostListed))}{(choices.Count > MostListed ? ", ..." : ".")}";
    }

    // Levenshtein's distance. A library for it would become a dependency of every plugin.
    private static int Edits(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var i = 1; i < row.Length; i++)
                (diagonal, row[i]) = (row[i], Math.Min(diagonal + (letter == to[i - 1] ? 0 : 1), 1 + Math.Min(row[i], row[i - 1])));
        }

        return row[^1];
    }
}
