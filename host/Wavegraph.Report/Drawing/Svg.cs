using System.Net;
using System.Text.RegularExpressions;

namespace Wavegraph.Report.Drawing;

internal static partial class Svg
{
    private const int LongestText = 200;

    public static string Document(double width, double height, string content, string attributes = "") =>
        $"""<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 {width} {height}" width="{width}" height="{height}" """
        + $"""{attributes}font-family="Helvetica, Arial, sans-serif" font-size="12"><rect class="paper" width="100%" height="100%" fill="white"/>{content}</svg>""";

    /// <summary>A column's drawing as a file of its own, which has a title and is 88 mm wide.</summary>
    public static string ForPaper(string column, string title) =>
        Size().Replace(column, size => $" width=\"88mm\"{size.Groups[1]}><title>{WebUtility.HtmlEncode(Printable(title))}</title>", 1)
        + "\n";

    /// <summary>Text without the characters that XML cannot hold.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.EnumerateRunes().Take(LongestText).Select(rune => rune.Value is < 32 or 0xFFFE or 0xFFFF ? " " : rune.ToString())
        );

    /// <summary>A label, cut to this many letters. Whatever it holds stays text.</summary>
    public static string Text(double x, double y, string text, int mostLetters, string attributes) =>
        $"""<text x="{x:0.#}" y="{y:0.#}" {attributes}>{WebUtility.HtmlEncode(Printable(text.Length > mostLetters ? text[..(mostLetters - 1)] + "…" : text))}</text>""";

    [GeneratedRegex(""" width="[^"]*" height="[^"]*"([^>]*)>""")]
    private static partial Regex Size();
}
