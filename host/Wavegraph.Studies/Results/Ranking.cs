using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Studies.Results;

/// <summary>A variant's place: its score on the inputs that rank, and on those held out.</summary>
internal sealed record Standing(Variant Variant, IReadOnlyList<Row> Rows, Score Score, Score HeldOut, int Unscored)
{
    /// <summary>Counted from 1. Null where nothing is ranked, or it has no score.</summary>
    public int? Place { get; init; }

    /// <summary>Null for the best itself, and where there are not two like inputs to compare on.</summary>
    public Comparison? AgainstBest { get; init; }

    public IEnumerable<Row> Ranked => Rows.Where(row => !row.Run.Input.IsHeldOut);

    public int Warned => Rows.Count(row => row.Warnings.Count > 0);
}

/// <summary>The variants, best first. One that lacks the score of some run comes after all that have every score.</summary>
internal sealed class Ranking
{
    private const int MostShown = 12;
    private static readonly string[][] UsualScores =
    [
        ["gospa"],
        ["toRoute", "fromRoute"],
    ];

    private readonly int[] columns;

    public Ranking(SweepResults results)
    {
        var file = results.Sweep.File;
        var names =
            file.RankBy.Count > 0 ? file.RankBy : Array.Find(UsualScores, usual => usual.All(name => results.IndexOf(name) >= 0)) ?? [];
        Problem = ProblemOf(names, results);
        columns = Problem is null ? [.. names.Select(results.IndexOf)] : [];
        Figures = [.. columns.Select(column => results.Columns[column])];
        Better = file.Best ?? (Figures.Any(figure => figure.Better == Better.Higher) ? Better.Higher : Better.Lower);
        IsGuess = Problem is null && file.Best is null && Figures.All(figure => figure.Better == Better.Neither);
        IsOverInputs = file.Inputs.Count(input => !input.IsHeldOut) > 1;

        var scorers = Figures.Select(figure => figure.Node).ToList();
        Shown = [.. Enumerable.Range(0, results.Columns.Count).Where(Accompanies).Take(MostShown)];
        bool Accompanies(int column) =>
            !columns.SequenceEqual([column]) && (scorers is [] || scorers.Contains(results.Columns[column].Node));
        Title = Figures switch
        {
            [] => "score",
            [var only] => only.Title,
            _ => (Figures[0] with { Name = $"mean of {string.Join(", ", names)}" }).Title,
        };
        var standings = results.Rows.GroupBy(row => row.Run.Variant).Select(rows => Stand(rows.Key, [.. rows])).ToList();
        IsRanked = Problem is null && standings.Count > 1;
        Standings = IsRanked ? Placed(standings) : standings;
    }

    /// <summary>Why there is no score, if there is none.</summary>
    public string? Problem { get; }

    /// <summary>Whether there is a score, and more than one variant to have it.</summary>
    public bool IsRanked { get; }

    /// <summary>Whether there are inputs enough for an interval. Seeds give none: they only repeat the same data.</summary>
    public bool IsOverInputs { get; }

    /// <summary>The figures whose mean is the score.</summary>
    public IReadOnlyList<Column> Figures { get; }

    public Better Better { get; }

    /// <summary>Whether neither the figure nor the sweep says which way is good.</summary>
    public bool IsGuess { get; }

    /// <summary>The score's name and unit.</summary>
    public string Title { get; }

    /// <summary>The columns that stand beside the score: the others of the node that gave it.</summary>
    public IReadOnlyList<int> Shown { get; }

    public IReadOnlyList<Standing> Standings { get; }

    public double Score(Row row) => columns.Length > 0 ? columns.Average(column => row[column]) : double.NaN;

    private static string? ProblemOf(IReadOnlyList<string> names, SweepResults results)
    {
        if (names.Count == 0)
            return "No run has a score, so nothing is ranked. Give the inputs a truth or a route, or name another figure under \"rankBy\".";
        if (names.FirstOrDefault(name => results.IndexOf(name) < 0) is { } missing)
            return $"No run gave '{missing}' to rank by. {Words.Suggest(missing, results.Columns.Select(column => column.Name))}";
        var ways = names.ToLookup(name => results.Columns[results.IndexOf(name)].Better);
        return results.Sweep.File.Best is null && ways.Contains(Better.Lower) && ways.Contains(Better.Higher)
            ? $"'{ways[Better.Lower].First()}' is better lower and '{ways[Better.Higher].First()}' higher, so their mean ranks nothing. Rank by one kind."
            : null;
    }

    private Standing Stand(Variant variant, List<Row> rows)
    {
        var isHeldOut = rows.ToLookup(row => row.Run.Input.IsHeldOut);
        var unscored = isHeldOut[false].Count(row => row.Error is not null || (columns.Length > 0 && double.IsNaN(Score(row))));
        return new(variant, rows, new(isHeldOut[false], Score), new(isHeldOut[true], Score), unscored);
    }

    private List<Standing> Placed(List<Standing> unordered)
    {
        List<Standing> standings =
        [
            .. unordered
                .OrderBy(standing => !standing.Score.Exists)
                .ThenBy(standing => standing.Unscored)
                .ThenBy(standing => Better == Better.Higher ? -standing.Score.Value : standing.Score.Value)
                .Select((standing, index) => standing with { Place = standing.Score.Exists ? index + 1 : null }),
        ];
        var best = standings[0];
        var compared = standings
            .Index()
            .Skip(1)
            .Where(other => !SweepResults.ReadOtherInputs(best.Rows, other.Item.Rows))
            .Select(other => (other.Index, Differences: Differences(other.Item.Score, best.Score)))
            .Where(other => other.Differences.Count > 1)
            .ToList();
        var chances = Estimate.Corrected(compared.ConvertAll(other => Estimate.ChanceOfZero(other.Differences)));
        foreach (var ((index, differences), chance) in compared.Zip(chances))
            standings[index] = standings[index] with { AgainstBest = new(Estimate.Of(differences), chance) };
        return standings;
    }

    private static List<double> Differences(Score score, Score best) =>
        [.. score.ByInput.Where(input => best.ByInput.ContainsKey(input.Key)).Select(input => input.Value - best.ByInput[input.Key])];
}
