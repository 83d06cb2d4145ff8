using System.Net;
using Wavegraph.Report.Drawing;
using Wavegraph.Runtime.Declarations;

namespace Wavegraph.Report.Page;

/// <summary>What the pages of a run and of a sweep share.</summary>
internal static class Html
{
    public const int MostRows = 200;
    private const int MostLetters = 2000;

    /// <summary>A page up to its own content.</summary>
    public static string Opening(string title, string description, IReadOnlyList<string> warnings) =>
        $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="color-scheme" content="light dark">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
            <title>{Text(title)} · Wavegraph</title>
            <link rel="icon" href="data:,">
            <style>{Resource("report.css")}</style>
            </head>
            <body>
            <header>
            <p class="brand">Wavegraph {PluginManifest.CurrentSdk.ToString(3)}</p>
            <h1>{Text(title)}</h1>
            <p>{Text(description)}</p>
            </header>
            {(warnings.Count > 0 ? $"<section class=\"warnings\" role=\"alert\"><h2>Warnings</h2>{List(warnings)}</section>" : "")}

            """;

    // One file can import nothing, so the page's script follows the module that it imports in its second line.
    public static string Closing() =>
        $"""

            <script type="module">{Resource("figures.js")}{Resource("report.js").Split('\n', 3)[2]}</script>
            </body>
            </html>

            """;

    public static string Text(string text) => WebUtility.HtmlEncode(text.Length > MostLetters ? text[..MostLetters] + "…" : text);

    public static string List(IEnumerable<string> items) =>
        $"<ul>{string.Concat(items.Take(MostRows).Select(item => $"<li>{Text(item)}</li>"))}</ul>";

    /// <summary>The sentences at the top of a page, under their headings.</summary>
    public static string Summary(params (string Heading, IEnumerable<string> Sentences)[] parts) =>
        $"<section class=\"card summary\">{string.Concat(
            parts.Select(part => $"<div><h2>{part.Heading}</h2>{string.Concat(part.Sentences.Take(MostRows).Select(sentence => $"<p>{Text(sentence)}</p>"))}</div>")
        )}</section>\n";

    public static string WhichWay(Better? better, bool isFlag = false) =>
        better switch
        {
            Better.Lower => isFlag ? "No is better." : "Lower is better.",
            Better.Higher => isFlag ? "Yes is better." : "Higher is better.",
            _ => "",
        };

    /// <summary>A plot is there twice, and the style shows the one that fits. The script gives the narrow one its picture.</summary>
    public static string Card(Figure figure)
    {
        var size =
            figure.IsWide ? " wide"
            : figure.Plot?.IsToScale == true ? " tall"
            : "";
        var buttons =
            (figure.Svg is null ? "" : "<button type=\"button\" class=\"save\">Save SVG</button>")
            + (
                figure.Plot is null
                    ? ""
                    : "<button type=\"button\" class=\"save column\" title=\"Save it 88 mm wide, for a paper\">For a column</button>"
            );
        var content = figure.Plot is { } plot
            ? $"<div class=\"full\">{figure.Svg}</div><div class=\"narrow\">{WithoutPicture(plot.ToColumnSvg())}</div>"
            : $"<div class=\"scroll\">{figure.Svg ?? "<table></table>"}</div>";
        return $"""
            <figure class="card{size}">
            <figcaption><h2>{Text(figure.Title)}</h2>{buttons}<p>{Text(figure.Caption)}</p></figcaption>
            {content}{(figure.Marks.Count > 0 || figure.Pictures is not null ? "<p class=\"instant\"></p>" : "")}
            </figure>
            """;
    }

    public static string Resource(string name)
    {
        using var text = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return text.ReadToEnd();
    }

    private static string WithoutPicture(string svg) =>
        svg.IndexOf("href=\"data:", StringComparison.Ordinal) is >= 0 and var at
            ? string.Concat(svg.AsSpan(0, at), "href=\"data:,", svg.AsSpan(svg.IndexOf('"', at + "href=\"".Length)))
            : svg;
}
