namespace Wavegraph.Studies;

internal static class Words
{
    public static string Count(int count, string noun = "run") => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
