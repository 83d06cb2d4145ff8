using System.Text;
using Wavegraph.Report.Drawing;
using Wavegraph.Runtime.Execution;
using static Wavegraph.Report.Page.Html;

namespace Wavegraph.Report.Page;

/// <summary>The report as one HTML file that needs nothing else.</summary>
internal static class ReportPage
{
    /// <summary>Writes it piece by piece, as copies of the whole would set off full collections.</summary>
    public static void Write(
        TextWriter page,
        GraphRun run,
        Drawings drawings,
        string? diagram,
        IReadOnlyList<string> command,
        int wiresLeftOut
    )
    {
        var name = Path.GetFileNameWithoutExtension(run.Plan.Graph?.Path) ?? "graph";
        var warnings = run
            .Plan.Problems.All.Select(problem => problem.ToString())
            .Concat(run.Warnings.Select(warning => $"{warning.Text} ({warning.Node})"))
            .ToList();
        var cards = drawings.Figures.Select(figure => Task.Run(() => Card(figure))).ToList();
        var verdict = new Verdict(run, warnings.Count);
        string[] leftOut = wiresLeftOut > 0 ? [$"{wiresLeftOut} more wires under \"show\" are not drawn."] : [];

        page.Write(Opening(name, run.Plan.Graph?.Description ?? "", warnings));
        page.Write(Summary(("The input", verdict.Input), ("What was found", verdict.Found), ("How far to trust it", verdict.Trust)));
        page.Write($"{(drawings.Figures.Count > 0 ? Player(drawings) : "")}\n<main>");
        foreach (var card in cards)
            page.Write(card.GetAwaiter().GetResult());
        foreach (var (title, why) in drawings.Blanks.Take(MostRows))
            page.Write($"<section class=\"card blank\"><h2>{Text(title)}</h2><p>There is nothing to draw. {Text(why)}</p></section>");
        page.Write(
            $"""
            </main>
            {Findings(run)}
            <div class="pair">
            {(diagram is null ? "" : Card(new("Graph", diagram) { Caption = "The data flows from the top down." }))}
            <section class="card"><h2>Time per node</h2>{Timings(run)}</section>
            </div>
            <section class="card">
            <h2>This run</h2>
            {List([.. leftOut, $"It took {run.Seconds:0.00} s, and its seed was {run.Options.Seed}."])}
            {(
                command.Count == 0
                    ? ""
                    : $"<p>To repeat it, from the same folder:</p>\n<pre id=\"command\">{Text(CommandLine(command))}</pre>"
            )}
            </section>
            <script id="data" type="application/json">
            """
        );
        PageData.Write(page, drawings);
        page.Write("</script>" + Closing());
    }

    public static string CommandLine(IEnumerable<string> arguments) => string.Join(' ', arguments.Select(Shell.Word).Prepend("wavegraph"));

    private static string Findings(GraphRun run)
    {
        var rows = run
            .Findings.Where(finding => finding.Value is not string)
            .Take(MostRows)
            .Select(finding =>
                $"<div><dt title=\"{Text(finding.Node)}\">{Text(finding.Name)} <b>{Text(Verdict.Shown(finding))}</b></dt>"
                + $"<dd>{Text(finding.Meaning?.Text ?? $"From '{finding.Node}'.")} <i>{WhichWay(finding.Meaning?.Better, finding.Value is bool)}</i></dd></div>"
            )
            .ToList();
        return rows.Count == 0
            ? ""
            : $"<section class=\"card\"><h2>Figures</h2><dl class=\"findings\">{string.Concat(rows)}</dl></section>";
    }

    private static string Player(Drawings drawings) =>
        $"""
            <nav class="player">
            <button id="play" type="button">Play</button>
            <input id="time" type="range" aria-label="Time" min="{drawings.Start:0.###}" max="{drawings.End:0.###}" step="any" value="{(
                drawings.Start + drawings.End
            ) / 2:0.###}">
            <output id="now" for="time"></output>
            </nav>
            """;

    private static string Timings(GraphRun run)
    {
        var longest = Math.Max(run.Records.Max(record => record.Seconds), 1e-9);
        var table = new StringBuilder(
            "<table class=\"timings\"><tr><th>node</th><th colspan=\"2\">busy (ms)</th><th>in</th><th>out</th><th>dropped</th></tr>"
        );
        foreach (var record in run.Records.Where(record => !record.Node.IsTap).Take(MostRows))
        {
            table
                .Append(
                    $"<tr><td>{Text(record.Node.Name)}</td><td>{1000 * record.Seconds:0}</td><td class=\"bar\"><i style=\"width:{100 * record.Seconds / longest:0}%\"></i></td>"
                )
                .Append($"<td>{record.Received}</td><td>{record.Sent}</td><td>{record.Dropped}</td></tr>");
        }

        return table.Append("</table>").ToString();
    }
}
