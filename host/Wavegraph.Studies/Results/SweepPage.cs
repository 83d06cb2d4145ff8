using Wavegraph.Report.Drawing;
using Wavegraph.Report.Page;
using static Wavegraph.Report.Page.Html;

namespace Wavegraph.Studies.Results;

/// <summary>A sweep's report, as one HTML file that needs nothing else.</summary>
internal sealed class SweepPage(Conclusion conclusion)
{
    private const int MostWarningsBeside = 3;

    private readonly SweepResults results = conclusion.Results;
    private readonly Ranking ranking = conclusion.Ranking;
    private readonly List<Standing> listed = [.. conclusion.Ranking.Standings.Take(MostRows)];

    public string Build(IEnumerable<Figure> figures, IReadOnlyList<string> command)
    {
        var file = results.Sweep.File;
        (string, IEnumerable<string>)[] method = ranking.Problem is null ? [("How to read it", conclusion.Method)] : [];
        var body = $"""
            {Summary([("What was run", conclusion.Extent), ("What was found", conclusion.Verdict), .. method])}
            {RankingTable()}
            <main>{string.Concat(figures.Select(Card))}</main>
            {(ranking.Shown.Count > 0 ? FigureTable() : "")}
            {(file.Inputs.Count > 1 && results.Columns.Count > 0 ? InputTable() : "")}
            {Meanings()}
            <section class="card">
            <h2>This sweep</h2>
            {List([
                $"{ResultsTable.FileName} has a row for each run, and names its folder with its outputs and receipt.",
                $"{PaperTables.LatexFile} and {PaperTables.MarkdownFile} have the first table, and {SweepFiles.FigureFolder}/ the plots at a column's width.",
            ])}
            {(command.Count == 0 ? "" : $"<p>To repeat it, from the same folder:</p>\n<pre id=\"command\">{Text(ReportPage.CommandLine(command))}</pre>")}
            </section>
            """;
        return Opening(file.Name, file.Description, conclusion.Warnings) + body + Closing();
    }

    private static string Table<T>(string kind, string title, string caption, IEnumerable<T> rows, List<Field<T>> fields)
    {
        string Cell(Field<T> field, T row) =>
            $"<td class=\"{field.Class}\"{(field.Class is "" or "words" ? $" data-label=\"{Text(field.Title)}\"" : "")}>{field.Html(row)}</td>";
        var headings = fields.Select(field => $"<th class=\"{field.Class}\">{Text(field.Title)}</th>");
        var lines = rows.Take(MostRows).Select(row => $"<tr>{string.Concat(fields.Select(field => Cell(field, row)))}</tr>\n");
        return $"""
            <section class="card results {kind}"><h2>{title}</h2><p>{Text(caption)}</p>
            <table><thead><tr>{string.Concat(headings)}</tr></thead><tbody>{string.Concat(lines)}</tbody></table>
            </section>
            """;
    }

    private static string WithSmall(string main, string small) => main.Length == 0 ? "" : $"<b>{main}</b> <small>{small}</small>";

    private static string AgainstBest(Standing standing) =>
        standing.AgainstBest is not { } comparison
            ? ""
            : $"<span>{Conclusion.AgainstBest(standing)}</span> <small><span>{comparison.Difference.Interval},</span> <span>{Text(comparison.ChanceText)}</span></small>";

    // A warning's first clause says what is wrong, and the top of the page has the rest.
    private static string Gist(string warning) => warning.Split([": ", ". "], 2, StringSplitOptions.None)[0].TrimEnd('.');

    private string Name(Standing standing) =>
        results.Sweep.File.Contenders.Count == 1 || standing.Variant.Settings.Length == 0
            ? Text(conclusion.Label(standing))
            : $"{Text(standing.Variant.Contender.Name)} <small>{Text(standing.Variant.Settings)}</small>";

    private string NameWithCautions(Standing standing)
    {
        var gists = standing.Rows.SelectMany(row => row.Warnings).Select(Gist).Distinct().Take(MostWarningsBeside).ToList();
        var cautions = string.Join(", ", conclusion.Cautions(standing)) + (gists.Count > 0 ? $": {string.Join("; ", gists)}" : "");
        return Name(standing) + (cautions.Length > 0 ? $"<small class=\"caution\">{Text(cautions)}</small>" : "");
    }

    private IEnumerable<Field<T>> Figures<T>(Func<T, IEnumerable<Row>> rowsOf) =>
        ranking.Shown.Select(column => new Field<T>(results.Columns[column].Title, "", of =>
            new Score(rowsOf(of), row => row[column]).Text
        ));

    private string RankingTable()
    {
        var scale = Span.Of(listed.SelectMany(standing => new[] { 0, standing.Score.Bar.Low, standing.Score.Bar.High }));
        string Place(double value) => $"{4 + 92 * (value - scale.Min) / scale.Length:0.#}%";
        string Bar(Score score) =>
            score.Exists
                ? $"<i style=\"left:{Place(score.Bar.Low)};right:calc(100% - {Place(score.Bar.High)})\"></i><b style=\"left:{Place(score.Value)}\"></b>"
                : "";

        List<Field<Standing>> fields = [new("variant", "words variant", NameWithCautions)];
        if (ranking.IsRanked)
            fields.Insert(0, new("", "place", standing => $"{standing.Place}"));
        if (ranking.Problem is null)
        {
            fields.Add(new(ranking.Title, "", standing => WithSmall(standing.Score.Text, conclusion.Spread(standing.Score))));
            fields.Add(new("", "spread", standing => Bar(standing.Score)));
        }

        if (listed.Exists(standing => standing.AgainstBest is not null))
            fields.Add(new("against the best", "words", AgainstBest));
        if (conclusion.HasHeldOut && ranking.Problem is null)
            fields.Add(new("held out", "", standing => WithSmall(standing.HeldOut.Text, standing.HeldOut.OverInputs.Interval)));
        fields.Add(new("time (s)", "", standing => $"{standing.Rows.Average(row => row.Seconds):0.00}"));
        var spread =
            ranking.Problem is not null || conclusion.SpreadTitle.Length == 0 ? ""
            : ranking.IsOverInputs ? "After each score stands its 95% interval over the inputs. "
            : "After each score stands its range over the seeds. ";
        var cut = ranking.Standings.Count > MostRows ? $"These are the first {MostRows} of {ranking.Standings.Count}." : "";
        return Table("ranking", ranking.IsRanked ? "Ranking" : "Variants", spread + cut, listed, fields);
    }

    private string FigureTable()
    {
        List<Field<Standing>> fields = [new("variant", "words variant", Name), .. Figures<Standing>(standing => standing.Ranked)];
        if (ranking.IsOverInputs && listed.Exists(standing => standing.Score.OverSeeds.Length > 0))
            fields.Insert(1, new("score over seeds", "", standing => standing.Score.OverSeeds));
        return Table("many", "Other figures", "Each is the median over the seeds, and then the mean over the inputs.", listed, fields);
    }

    private string InputTable()
    {
        List<Field<(Standing Of, IGrouping<Sweeps.SweepInput, Row> Rows)>> fields =
        [
            new("variant", "words variant", cell => Name(cell.Of)),
            new("input", "words", cell => Text(cell.Rows.Key.Name) + (cell.Rows.Key.IsHeldOut ? " <small>held out</small>" : "")),
            .. Figures<(Standing Of, IGrouping<Sweeps.SweepInput, Row> Rows)>(cell => cell.Rows),
        ];
        if (ranking.Problem is null)
            fields.Insert(2, new(ranking.Title, "", cell => $"<b>{new Score(cell.Rows, ranking.Score).Text}</b>"));
        var cells = from standing in listed from rows in standing.Rows.GroupBy(row => row.Run.Input) select (standing, rows);
        return Table("many", "By input", $"Medians over the seeds, for up to {MostRows} rows.", cells, fields);
    }

    private string Meanings()
    {
        var known = ranking
            .Figures.Union(ranking.Shown.Select(column => results.Columns[column]))
            .Where(column => column.Meaning is not null)
            .ToList();
        var entries = known.Select(column =>
            $"<div><dt>{Text(column.Title)}</dt><dd>{Text(column.Meaning!)} <i>{WhichWay(column.Better)}</i></dd></div>"
        );
        return known.Count == 0
            ? ""
            : $"<section class=\"card\"><h2>What the figures mean</h2><dl class=\"findings\">{string.Concat(entries)}</dl></section>";
    }

    /// <summary>A column of a table. A cell of no class, or only of words, carries its heading where the table becomes a list.</summary>
    private sealed record Field<T>(string Title, string Class, Func<T, string> Html);
}
