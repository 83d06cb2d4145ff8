namespace Wavegraph.Report;

internal static class Shell
{
    /// <summary>Text as one word of a POSIX shell, in which nothing expands.</summary>
    public static string Word(string text) =>
        text.Length > 0 && text.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./=:,+@".Contains(letter))
            ? text
            : $"'{text.Replace("'", @"'\''")}'";
}
