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

    public static string Card(Figure figure, int index)
    {
        var size =
            figure.IsWide ? " wide"
            : figure.Marks.Count > 0 ? " tall"
            : "";
        var button = figure.Svg is null ? "" : "<button type=\"button\" class=\"save\">Save SVG</button>";
        return $"""
            <figure class="card{size}" data-figure="{index}">
            <figcaption><h2>{Text(figure.Title)}</h2><span>{Text(figure.Caption)}</span>{button}</figcaption>
            {figure.Svg ?? "<div class=\"scroll\"><table></table></div>"}
            </figure>
            """;
    }

    public static string Resource(string name)
    {
        using var text = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return text.ReadToEnd();
    }
}
