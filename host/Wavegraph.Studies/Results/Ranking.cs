using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Studies.Results;

/// <summary>A figure's mean over the inputs, as the median, the least and the greatest over the seeds.</summary>
internal readonly record struct Spread(double Median, double Least, double Most)
{
    public bool Exists => !double.IsNaN(Median);

    public static Spread Of(IEnumerable<Row> rows, Func<Row, double> figure)
    {
        var means = rows.Where(row => !double.IsNaN(figure(row))).GroupBy(row => row.Run.Seed, figure).Select(seed => seed.Average());
        double[] sorted = [.. means.Order()];
        return sorted.Length == 0
            ? new(double.NaN, double.NaN, double.NaN)
            : new((sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2, sorted[0], sorted[^1]);
    }

    public static string Text(double value) =>
        double.IsNaN(value) ? ""
        : Math.Abs(value) >= 100 ? $"{value:0}"
        : Math.Abs(value) is 0 or >= 0.1 ? $"{value:0.###}"
        : $"{value:G3}";

    public string Range => Least < Most ? $"{Text(Least)} to {Text(Most)}" : "";
}

/// <summary>A variant's place: its score on the inputs that rank, and on those held out.</summary>
internal sealed record Standing(Variant Variant, IReadOnlyList<Row> Rows, Spread Score, Spread HeldOut, int Unscored)
{
    public IEnumerable<Row> Ranked => Rows.Where(row => !row.Run.Input.IsHeldOut);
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
        if (names.Count == 0)
            Problem =
                "No run has a score, so nothing is ranked. Give the inputs a truth or a route, or name another figure under \"rankBy\".";
        else if (names.FirstOrDefault(name => results.IndexOf(name) < 0) is { } missing)
            Problem = $"No run gave '{missing}' to rank by. {Words.Suggest(missing, results.Columns.Select(column => column.Name))}";
        columns = Problem is null ? [.. names.Select(results.IndexOf)] : [];

        var scorers = columns.Select(column => results.Columns[column].Node).ToList();
        Shown = [.. Enumerable.Range(0, results.Columns.Count).Where(Accompanies).Take(MostShown)];
        bool Accompanies(int column) =>
            !columns.SequenceEqual([column]) && (scorers is [] || scorers.Contains(results.Columns[column].Node));
        Title = columns switch
        {
            [] => "score",
            [var only] => results.Columns[only].Title,
            _ => (results.Columns[columns[0]] with { Name = $"mean of {string.Join(", ", names)}" }).Title,
        };
        Standings =
        [
            .. results
                .Rows.GroupBy(row => row.Run.Variant)
                .Select(rows => Stand(rows.Key, [.. rows]))
                .OrderBy(standing => standing.Unscored)
                .ThenBy(standing => file.HighestIsBest ? -standing.Score.Median : standing.Score.Median),
        ];
    }

    /// <summary>Why nothing is ranked, if nothing is.</summary>
    public string? Problem { get; }

    /// <summary>The score's name and unit.</summary>
    public string Title { get; }

    /// <summary>The columns that stand beside the score: the others of the node that gave it.</summary>
    public IReadOnlyList<int> Shown { get; }

    public IReadOnlyList<Standing> Standings { get; }

    public double Score(Row row) => columns.Length > 0 ? columns.Average(column => row[column]) : double.NaN;

    private Standing Stand(Variant variant, List<Row> rows)
    {
        var isHeldOut = rows.ToLookup(row => row.Run.Input.IsHeldOut);
        var unscored = isHeldOut[false].Count(row => row.Error is not null || (columns.Length > 0 && double.IsNaN(Score(row))));
        return new(variant, rows, Spread.Of(isHeldOut[false], Score), Spread.Of(isHeldOut[true], Score), unscored);
    }
}
