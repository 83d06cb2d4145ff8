namespace Wavegraph.Io;

internal static class Words
{
    /// <summary>A number with its noun: "1 packet", "12 packets".</summary>
    public static string Count(long number, string noun) => number == 1 ? $"1 {noun}" : $"{number} {noun}s";
}
