namespace Wavegraph.Runtime.Graphs;

internal static class Address
{
    /// <summary>Whether text that stands for a path is SCHEME://PLACE, and so counts from no folder.</summary>
    public static bool Is(string text) => text.Contains("://", StringComparison.Ordinal);
}
