using System.Net;

namespace Wavegraph.Report.Drawing;

internal static class Svg
{
    private const int LongestText = 200;

    public static string Document(double width, double height, string content) =>
        $"""<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 {width} {height}" width="{width}" height="{height}" """
        + $"""font-family="Helvetica, Arial, sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>{content}</svg>""";

    /// <summary>Text without the characters that XML cannot hold.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.EnumerateRunes().Take(LongestText).Select(rune => rune.Value is < 32 or 0xFFFE or 0xFFFF ? " " : rune.ToString())
        );

    /// <summary>A label, cut to this many letters. Whatever it holds stays text.</summary>
    public static string Text(double x, double y, string text, int mostLetters, string attributes) =>
        $"""<text x="{x:0.#}" y="{y:0.#}" {attributes}>{WebUtility.HtmlEncode(Printable(text.Length > mostLetters ? text[..(mostLetters - 1)] + "…" : text))}</text>""";
}
