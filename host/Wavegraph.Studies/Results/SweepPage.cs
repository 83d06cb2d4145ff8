using Wavegraph.Report.Drawing;
using Wavegraph.Report.Page;
using static Wavegraph.Report.Page.Html;

namespace Wavegraph.Studies.Results;

/// <summary>A sweep's report, as one HTML file that needs nothing else.</summary>
internal sealed class SweepPage(SweepResults results, Ranking ranking)
{
    private readonly bool hasHeldOut = results.Sweep.File.Inputs.Any(input => input.IsHeldOut);

    public string Build(IReadOnlyList<string> warnings, IReadOnlyList<string> command)
    {
        var file = results.Sweep.File;
        var body = $"""
            {RankingTable()}
            <main>{string.Concat(new SweepFigures(results, ranking).All().Select(Card))}</main>
            {(file.Inputs.Count > 1 ? InputTable() : "")}
            <section class="card">
            <h2>This sweep</h2>
            {List([
                Extent(),
                $"{ResultsTable.FileName} has a row for each run, and names its folder with its outputs and receipt.",
                .. results.Warnings,
            ])}
            <p>To repeat it, from the same folder:</p>
            <pre id="command">{Text(ReportPage.CommandLine(command))}</pre>
            </section>
            """;
        return Opening(file.Name, file.Description, warnings) + body + Closing();
    }

    private static string Table(string title, string caption, string headings, IEnumerable<string> rows) =>
        $"""
            <section class="card results"><h2>{title}</h2><p>{Text(caption)}</p>
            <div class="scroll"><table><tr>{headings}</tr>{string.Concat(
                rows.Take(MostRows).Select(row => $"<tr>{row}</tr>\n")
            )}</table></div>
            </section>
            """;

    private static string Name(Standing standing) =>
        $"<td class=\"words\">{Text(standing.Variant.Contender.Name)} <small>{Text(standing.Variant.Settings)}</small></td>";

    private static string Cell(Spread spread) => $"<td><b>{Spread.Text(spread.Median)}</b> <small>{spread.Range}</small></td>";

    private string Extent()
    {
        var (sweep, held) = (results.Sweep, results.Sweep.File.Inputs.Count(input => input.IsHeldOut));
        return $"{Words.Count(sweep.Count, "run")}. Variants: {sweep.Variants.Count}. Seeds: {sweep.File.Seeds.Count}. "
            + $"Inputs: {sweep.File.Inputs.Count - held} to rank on{(held > 0 ? $", and {held} held out" : "")}.";
    }

    private string Headings() => string.Concat(ranking.Shown.Select(column => $"<th>{Text(results.Columns[column].Title)}</th>"));

    private string Others(IEnumerable<Row> rows) =>
        string.Concat(ranking.Shown.Select(column => $"<td>{Spread.Text(Spread.Of(rows, row => row[column]).Median)}</td>"));

    private string RankingTable()
    {
        var listed = ranking.Standings.Take(MostRows).ToList();
        var scale = Span.Of(listed.SelectMany(standing => new[] { 0, standing.Score.Least, standing.Score.Most }));
        string Place(double value) => $"{4 + 92 * (value - scale.Min) / scale.Length:0.#}%";
        string Bar(Spread score) =>
            score.Exists
                ? $"<i style=\"left:{Place(score.Least)};right:calc(100% - {Place(score.Most)})\"></i><b style=\"left:{Place(score.Median)}\"></b>"
                : "";
        var hasGaps = listed.Exists(standing => standing.Unscored > 0);
        return Table(
            "Ranking",
            "Each figure is the mean over the inputs and then the median over the seeds, whose range follows the score."
                + (hasHeldOut ? " The held-out inputs have no say in the order." : "")
                + (ranking.Standings.Count > MostRows ? $" These are the best {MostRows} of {ranking.Standings.Count}." : ""),
            $"<th></th><th class=\"words\">variant</th><th>{Text(ranking.Title)}</th><th></th>{(hasHeldOut ? "<th>held out</th>" : "")}"
                + $"{Headings()}<th>s a run</th>{(hasGaps ? "<th>unscored</th>" : "")}",
            listed.Select(
                (standing, index) =>
                    $"<td>{index + 1}</td>{Name(standing)}{Cell(standing.Score)}<td class=\"spread\">{Bar(standing.Score)}</td>"
                    + $"{(hasHeldOut ? Cell(standing.HeldOut) : "")}{Others(standing.Ranked)}"
                    + $"<td>{standing.Rows.Average(row => row.Seconds):0.00}</td>{(hasGaps ? $"<td>{standing.Unscored}</td>" : "")}"
            )
        );
    }

    private string InputTable() =>
        Table(
            "By input",
            $"Medians over the seeds, in the order of the ranking, for up to {MostRows} rows.",
            $"<th class=\"words\">variant</th><th class=\"words\">input</th><th>{Text(ranking.Title)}</th>{Headings()}",
            from standing in ranking.Standings
            from rows in standing.Rows.GroupBy(row => row.Run.Input)
            select $"{Name(standing)}<td class=\"words\">{Text(rows.Key.Name)}{(rows.Key.IsHeldOut ? " <small>held out</small>" : "")}</td>"
                + $"{Cell(Spread.Of(rows, ranking.Score))}{Others(rows)}"
        );
}
