namespace Wavegraph.Runtime.Graphs;

internal static class Spelling
{
    /// <summary>Letter case never tells two names of a graph apart.</summary>
    public static StringComparer AnyCase => StringComparer.OrdinalIgnoreCase;

    public static bool Same(string? one, string? other) => AnyCase.Equals(one, other);

    /// <summary>A name as it was declared, or as it was written where it is none of these.</summary>
    public static string AsIn(IEnumerable<string> names, string written) => names.FirstOrDefault(name => Same(name, written)) ?? written;
}
