namespace Wavegraph.Io;

internal static class Words
{
    /// <summary>A number with its noun: "1 packet", "12 packets".</summary>
    public static string Count(long number, string noun) => number == 1 ? $"1 {noun}" : $"{number} {noun}s";

    /// <summary>A list of what may be wrong, one a line, without those that are null.</summary>
    public static string Causes(params string?[] causes) =>
        $"The likely causes:{string.Concat(causes.OfType<string>().Select(cause => $"\n  - {cause}"))}";
}
