namespace Wavegraph.Studies.Results;

/// <summary>The ranking as Markdown and as LaTeX. Names stay text in both.</summary>
internal sealed class PaperTables(Conclusion conclusion)
{
    public const string MarkdownFile = "results.md",
        LatexFile = "results.tex";

    private const int MostRows = 200,
        LettersInColumn = 52;

    private readonly Ranking ranking = conclusion.Ranking;

    private string Caption =>
        string.Join(' ', [conclusion.Results.Sweep.File.Description, .. conclusion.Extent, .. conclusion.Method]).Trim();

    public string Markdown()
    {
        var (columns, rows) = Cells(Markdown, best => $"**{best}**", "†");
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";
        return Line(columns)
            + Line(columns.Select((_, index) => index == 0 ? "---" : "---:"))
            + string.Concat(rows.Select(Line))
            + $"\n{Markdown(Caption)}{Footnote("†")}\n"
            + string.Concat(conclusion.Warnings.Select(warning => $"\nWarning: {Markdown(warning)}\n"));
    }

    public string Latex()
    {
        const string Dagger = @"$^\dagger$";
        var (columns, rows) = Cells(Latex, best => $@"\textbf{{{best}}}", Dagger);

        var table = FitsColumn() ? "{table}" : "{table*}";

        // Without the braces, a row that starts with [ or * would be read as an option of the line break before it.
        static string Line(IEnumerable<string> cells) => $"    {{}}{string.Join(" & ", cells)} \\\\\n";
        return $$"""
            % Needs \usepackage{booktabs,tabularx}.
            {{string.Concat(conclusion.Warnings.Select(warning => $"% Warning: {OneLine(warning)}\n"))}}\begin{{table}}
              \centering\footnotesize\setlength{\tabcolsep}{4pt}
              \caption{{"{" + Latex(Caption) + Footnote(Dagger) + "}"}}
              \begin{tabularx}{\linewidth}{>{\raggedright\arraybackslash}X{{new string('r', columns.Count - 1) + "}"}}
                \toprule
            {{Line(columns)}}    \midrule
            {{string.Concat(rows.Select(Line))}}    \bottomrule
              \end{tabularx}
            \end{{table}}

            """;
    }

    private static string OneLine(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static string Markdown(string text) =>
        string.Concat(OneLine(text).Select(letter => @"\`*_[]<>|&$~#".Contains(letter) ? $"\\{letter}" : $"{letter}"));

    private static string Latex(string text) =>
        string.Concat(
            OneLine(text)
                .Select(letter =>
                    letter switch
                    {
                        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{letter}",
                        '\\' => @"\textbackslash{}",
                        '~' => @"\textasciitilde{}",
                        '^' => @"\textasciicircum{}",
                        '<' => @"\textless{}",
                        '>' => @"\textgreater{}",
                        '|' => @"\textbar{}",
                        '"' => "''",
                        '−' => "$-$",
                        '±' => @"$\pm$",
                        '=' => @"=\allowbreak{}",
                        _ => $"{letter}",
                    }
                )
        );

    // A variant's name may break after a space or an equals sign, and the numbers not at all.
    private bool FitsColumn()
    {
        var (columns, rows) = Cells(text => text, best => best, "†");
        var lines = rows.Prepend(columns).ToList();
        int Width(int column) => 2 + lines.Max(line => column > 0 ? line[column].Length : line[0].Split(' ', '=').Max(word => word.Length));
        return Enumerable.Range(0, columns.Count).Sum(Width) <= LettersInColumn;
    }

    private string Footnote(string dagger) =>
        ranking.Standings.Any(standing => standing.AgainstBest is { IsClear: false })
            ? $" {dagger} It cannot be told apart from the best at the level of 0.05."
            : "";

    private (List<string> Columns, IEnumerable<List<string>> Rows) Cells(
        Func<string, string> escape,
        Func<string, string> bold,
        string dagger
    )
    {
        // As a paper has them: one number of decimals down the column.
        var least = ranking.Standings.Select(standing => Math.Abs(standing.Score.Value)).Where(value => value > 0).DefaultIfEmpty(1).Min();
        var decimals = Math.Clamp(2 - (int)Math.Floor(Math.Log10(least)), 0, 6);
        string Number(double value) => double.IsNaN(value) ? "" : value.ToString($"F{decimals}").Replace('-', '−');
        string WithSpread(Score score) =>
            Number(score.Value)
            + (
                score.ByInput.Count > 1 ? $" ± {Number(score.OverInputs.High - score.Value)}"
                : score.OverSeeds.Length > 0 ? $" ({Number(score.Bar.Low)} to {Number(score.Bar.High)})"
                : ""
            );

        List<(string Title, Func<Standing, string> Cell)> columns =
        [
            ("variant", standing => escape(conclusion.LabelWithCautions(standing, conclusion.Label(standing)))),
        ];
        if (ranking.Problem is null)
            columns.Add(
                (ranking.Title, standing =>
                    standing.Place == 1
                        ? bold(escape(WithSpread(standing.Score)))
                        : escape(WithSpread(standing.Score)) + (standing.AgainstBest is { IsClear: false } ? dagger : "")
                )
            );
        else
            columns.AddRange(ranking.Shown.Select(column => (conclusion.Results.Columns[column].Title, Figure(column))));
        if (ranking.Standings.Any(standing => standing.AgainstBest is not null))
            columns.Add(
                ("p", standing =>
                    standing.AgainstBest is not { Chance: var chance } ? "" : escape(chance < 0.001 ? "< 0.001" : $"{chance:0.000}")
                )
            );
        if (conclusion.HasHeldOut && ranking.Problem is null)
            columns.Add(("held out", standing => escape(WithSpread(standing.HeldOut))));
        return (
            columns.ConvertAll(column => escape(column.Title)),
            ranking.Standings.Take(MostRows).Select(standing => columns.ConvertAll(column => column.Cell(standing)))
        );
    }

    private static Func<Standing, string> Figure(int column) => standing => new Score(standing.Ranked, row => row[column]).Text;
}
