using Newtonsoft.Json.Linq;
using Wavegraph.Report.Page;

namespace Wavegraph.Studies.Results;

/// <summary>What a sweep comes to, in the words that its page, its tables and the terminal share.</summary>
internal sealed class Conclusion
{
    private const int MostFailures = 20,
        MostNamed = 2;

    private readonly bool readOtherInputs;

    /// <param name="results">The runs.</param>
    /// <param name="earlierWarnings">Those that checking the variants gave.</param>
    public Conclusion(SweepResults results, IReadOnlyList<string> earlierWarnings)
    {
        (Results, Ranking) = (results, new(results));
        HasHeldOut = results.Sweep.File.Inputs.Any(input => input.IsHeldOut);
        readOtherInputs = Ranking.Standings.Any(standing => SweepResults.ReadOtherInputs(Ranking.Standings[0].Rows, standing.Rows));
        string?[] own =
        [
            Ranking.Problem,
            readOtherInputs
                ? "The variants did not all read the same input, so their scores differ for that reason too. Each is listed with its own. "
                    + "To compare like with like, name the same under \"inputs\"."
                : null,
            Ranking is { IsGuess: true, IsRanked: true }
                ? $"{Ranking.Title} does not say which way is good, so the lowest is first. Set \"best\" to \"lowest\" or \"highest\"."
                : null,
        ];
        NewWarnings = [.. results.Failures.Take(MostFailures), .. own.OfType<string>(), .. results.Warnings];
        Warnings = [.. earlierWarnings, .. NewWarnings];
    }

    public SweepResults Results { get; }

    public Ranking Ranking { get; }

    public bool HasHeldOut { get; }

    /// <summary>What the runs and their comparison have added.</summary>
    public IReadOnlyList<string> NewWarnings { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The heading of a score's spread.</summary>
    public string SpreadTitle =>
        Ranking.IsOverInputs ? "95% over inputs"
        : Results.Sweep.File.Seeds.Count > 1 ? "over seeds"
        : "";

    /// <summary>What was run.</summary>
    public IEnumerable<string> Extent
    {
        get
        {
            var (sweep, held) = (Results.Sweep, Results.Sweep.File.Inputs.Count(input => input.IsHeldOut));
            var of = sweep.File.Contenders is [var only] ? $" of {only.Name}" : "";
            var done = Results.Rows.Where(row => row.Error is null).ToList();
            yield return $"{Words.Count(sweep.Variants.Count, "variant")}{of} on {Words.Count(sweep.File.Inputs.Count, "input")}"
                + $"{(held > 0 ? $" ({held} held out)" : "")} with {Words.Count(sweep.File.Seeds.Count, "seed")}: {Words.Count(sweep.Count, "run")}.";
            if (done.Count > 0)
                yield return done.TrueForAll(row => row.IsSimulated) ? "The data is simulated, not measured."
                : done.Exists(row => row.IsSimulated) ? "Some of the data is simulated."
                : "The data is taken to be measured: nothing marks it as simulated.";
        }
    }

    /// <summary>Which is best, and whether that is clear.</summary>
    public IEnumerable<string> Verdict
    {
        get
        {
            var (best, others) = (Ranking.Standings[0], Ranking.Standings.Skip(1).ToList());
            if (!best.Score.Exists)
                return ["Nothing is ranked."];
            var held = best.HeldOut.Exists ? $", and {best.HeldOut.Text} on the held-out inputs" : "";
            var first = $"{Label(best)} has {(Ranking.IsRanked ? "the best " : "")}{Ranking.Title}: {best.Score.Text}{held}.";
            if (!Ranking.IsRanked)
                return [first, "There is no other variant to rank it against."];

            var alike = others.FindAll(other => other.AgainstBest is { IsClear: false });
            var (clear, uncompared) = (
                others.Count(other => other.AgainstBest is { IsClear: true }),
                others.Count(other => other.AgainstBest is null)
            );
            var names = alike.Count > MostNamed ? $"{alike.Count} other variants" : string.Join(", nor from ", alike.Select(Label));
            string?[] sentences =
            [
                first,
                alike.Count > 0 ? $"It cannot be told apart from {names}." : null,
                clear > 0
                    ? $"It differs clearly from {(clear == others.Count ? "every other variant" : Words.Count(clear, "other variant"))}."
                    : null,
                !Ranking.IsOverInputs
                    ? "One input cannot tell the variants apart, since recordings differ far more than seeds. Give several."
                : uncompared > 0
                    ? $"{Words.Count(uncompared, "variant")} cannot be compared with it: that takes scores on two of the same inputs."
                : null,
            ];
            return sentences.OfType<string>();
        }
    }

    /// <summary>How the score, its spread and the comparison are made.</summary>
    public IEnumerable<string> Method
    {
        get
        {
            if (Ranking.Problem is not null)
                return [];
            string?[] sentences =
            [
                .. Ranking.Figures.Select(figure => figure.Meaning is null ? null : $"{figure.Name}: {figure.Meaning}"),
                Ranking.IsGuess ? null : Html.WhichWay(Ranking.Better),
                Results.Sweep.File.Seeds.Count > 1 ? "An input's figure is its median over the seeds." : null,
                Ranking.IsOverInputs ? "The score is the mean over the inputs, with its 95% interval by Student's t."
                : Results.Sweep.File.Seeds.Count > 1 ? "Its range over the seeds follows it."
                : null,
                Ranking.Standings.Any(standing => standing.AgainstBest is not null)
                    ? "Each variant is compared with the best on the same inputs, by a paired t-test with Holm's correction."
                    : null,
                HasHeldOut ? "The held-out inputs have no say in the order." : null,
            ];
            return sentences.OfType<string>();
        }
    }

    public static string AgainstBest(Standing standing) =>
        standing.AgainstBest is not { } comparison
            ? ""
            : $"{(comparison.Difference.Mean > 0 ? "+" : "")}{Numbers.Text(comparison.Difference.Mean)}, {(comparison.IsClear ? "clear" : "not told apart")}";

    public string Spread(Score score) => Ranking.IsOverInputs ? score.OverInputs.Interval : score.OverSeeds;

    /// <summary>The graph and its settings, or the settings alone where there is one graph.</summary>
    public string Label(Standing standing) =>
        Results.Sweep.File.Contenders.Count == 1 && standing.Variant.Settings.Length > 0
            ? standing.Variant.Settings
            : standing.Variant.Label;

    /// <summary>What makes a variant's score less than comparable.</summary>
    public IEnumerable<string> Cautions(Standing standing)
    {
        if (readOtherInputs && standing.Rows.SelectMany(row => row.Sources).FirstOrDefault() is { } source)
            yield return $"on {Path.GetFileName(source)}";
        var inputs = standing.Ranked.DistinctBy(row => row.Run.Input.Name).Count();
        if (standing.Unscored > 0)
            yield return $"{standing.Unscored} unscored";
        if (standing.Score.Exists && standing.Score.ByInput.Count < inputs)
            yield return $"over {standing.Score.ByInput.Count} of {inputs} inputs";
        if (standing.Warned > 0)
            yield return $"{standing.Warned} warned";
    }

    public string LabelWithCautions(Standing standing, string label) =>
        string.Join(", ", Cautions(standing)) is [_, ..] cautions ? $"{label} ({cautions})" : label;

    /// <summary>What <c>sweep --json</c> prints. Tables have a list for each column.</summary>
    public JObject ToJson(string folder)
    {
        JArray Each(Func<Standing, object?> cell) =>
            new(Ranking.Standings.Select(cell).Select(value => new JValue(value is double.NaN ? null : value)));
        var best = Ranking.Standings[0];
        return new()
        {
            ["out"] = folder,
            ["warnings"] = new JArray(Warnings),
            ["best"] = best.Score.Exists
                ? new JObject(best.Variant.Choices.Select(choice => new JProperty(choice.Parameter.Target, choice.Value)))
                : null,
            ["ranking"] = new JObject
            {
                ["place"] = Each(standing => standing.Place),
                ["graph"] = Each(standing => standing.Variant.Contender.Name),
                ["settings"] = Each(standing => standing.Variant.Settings),
                ["score"] = Each(standing => standing.Score.Value),
                ["low"] = Each(standing => standing.Score.OverInputs.Low),
                ["high"] = Each(standing => standing.Score.OverInputs.High),
                ["heldOut"] = Each(standing => standing.HeldOut.Value),
                ["difference"] = Each(standing => standing.AgainstBest?.Difference.Mean),
                ["differenceLow"] = Each(standing => standing.AgainstBest?.Difference.Low),
                ["differenceHigh"] = Each(standing => standing.AgainstBest?.Difference.High),
                ["p"] = Each(standing => standing.AgainstBest?.Chance),
                ["unscored"] = Each(standing => standing.Unscored),
                ["warned"] = Each(standing => standing.Warned),
            },
            ["runs"] = ResultsTable.ToJson(Results),
        };
    }
}
