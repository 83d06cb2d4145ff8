using Newtonsoft.Json.Linq;
using OxyPlot;
using Wavegraph.Report.Drawing;
using Wavegraph.Report.Page;
using Wavegraph.Studies.Running;
using Wavegraph.Studies.Sweeps;

namespace Wavegraph.Studies.Results;

/// <summary>A sweep's plots: the best variants' errors over each other, and the score against each parameter.</summary>
internal sealed class SweepFigures(Conclusion conclusion)
{
    private const double Width = 490,
        Height = 230;
    private const int MostLines = 8,
        MostPooledRuns = 500,
        MostDots = 1000,
        MostNamedValues = 12,
        MostParameters = 12;

    private readonly SweepResults results = conclusion.Results;
    private readonly Ranking ranking = conclusion.Ranking;

    public IEnumerable<Figure> All() =>
        new[] { Distribution(isHeldOut: false), Distribution(isHeldOut: true) }
            .Concat(results.Sweep.Varying.Take(MostParameters).Select(AgainstParameter))
            .OfType<Figure>();

    private static double Number(Choice choice) =>
        choice.Value.Type is JTokenType.Integer or JTokenType.Float ? (double)choice.Value : double.NaN;

    private Figure? Distribution(bool isHeldOut)
    {
        var curves = ranking
            .Standings.Take(MostLines)
            .Select(
                (standing, rank) =>
                    (Standing: standing, Rank: rank, Errors: Errors([.. standing.Rows.Where(row => row.Run.Input.IsHeldOut == isHeldOut)]))
            )
            .Where(curve => curve.Errors.Count > 0)
            .Select(curve => (Name: conclusion.Label(curve.Standing), curve.Rank, curve.Errors[0].Quantity, Points: Pooled(curve.Errors)))
            .ToList();
        if (curves.Count == 0)
            return null;

        // One hopeless variant must not squeeze the others against the axis.
        var ends = curves.ConvertAll(curve => curve.Points[^2].X);
        var plot = new Plot(
            Width,
            Height,
            (curves[0].Quantity, Span.Of([0, 1.05 * Math.Min(ends.Max(), 5 * ends.Min())])),
            ("share at or below (%)", new(0, 100))
        );

        // By rank, so that a variant has one colour in both plots even where another is missing from one.
        foreach (var curve in curves)
            plot.Line(curve.Name, curve.Points, Plot.Colour(curve.Rank), thickness: curve.Rank == 0 ? 2.4 : 1.5);
        var which = ranking.Standings.Count > MostLines ? $" These are the first {MostLines} variants." : "";
        return Figure.Of(isHeldOut ? "Errors on the held-out inputs" : "Errors", plot) with
        {
            Caption = $"All inputs and seeds pooled. Further left is better, but a miss has no error.{which}",
        };
    }

    private List<ErrorSpread> Errors(List<Row> rows) =>
        [
            .. rows.Where((_, index) => index % (rows.Count / MostPooledRuns + 1) == 0)
                .Select(row => RunResult.Read(results.Store.FolderOf(row.Run))?.Errors)
                .OfType<ErrorSpread>(),
        ];

    /// <summary>A point for every hundredth of all the runs' errors.</summary>
    private static List<DataPoint> Pooled(List<ErrorSpread> runs)
    {
        var weighted = runs.SelectMany(run =>
            run.Quantiles.Select(value => (Value: value, Weight: (double)run.Count / run.Quantiles.Count))
        );
        var (points, below, total) = (new List<DataPoint>(), 0.0, runs.Sum(run => run.Count));
        foreach (var (value, weight) in weighted.OrderBy(entry => entry.Value))
        {
            for (below += weight; points.Count <= 100 * below / total + 1e-6;)
                points.Add(new(value, points.Count));
        }

        return points;
    }

    private Figure? AgainstParameter(string target)
    {
        var tried = ranking
            .Standings.Where(standing => standing.Score.Exists && standing.Variant.Choice(target) is { Parameter.IsFixed: false })
            .Select(standing => (Standing: standing, Choice: standing.Variant.Choice(target)!))
            .ToList();
        var names = tried.SelectMany(entry => entry.Choice.Parameter.Values.Select(value => (entry.Choice with { Value = value }).Text));
        var numbers = Span.Of(tried.Select(entry => Number(entry.Choice)));
        var named = tried.Exists(entry => double.IsNaN(Number(entry.Choice))) ? names.Distinct().ToList() : null;
        if (tried.Count < 2 || named?.Count > MostNamedValues)
            return null;

        var isLog = named is null && numbers.Min > 0 && numbers.Max >= 20 * numbers.Min;
        double Across(Choice choice) => named?.IndexOf(choice.Text) ?? (isLog ? Math.Log10(Number(choice)) : Number(choice));
        var across = Span.Of(tried.Select(entry => Across(entry.Choice)));
        var up = Span.Of(tried.SelectMany(entry => new[] { 0, 1.05 * entry.Standing.Score.Bar.Low, 1.05 * entry.Standing.Score.Bar.High }));
        var plot = new Plot(Width, Height, (target, across.Widened(named is null ? 0.04 * across.Length : 0.5)), (ranking.Title, up));
        if (named is not null)
            plot.NameTicks(named);
        else if (isLog)
            plot.ShowPowersOfTen();

        var contenders = tried.GroupBy(entry => entry.Standing.Variant.Contender.Name).Take(MostLines).ToList();
        var hasOthers = false;
        foreach (var (index, entries) in contenders.Index())
        {
            // Standings are in order of merit, so the first at each value is the best there.
            var best = entries.DistinctBy(entry => Across(entry.Choice)).Take(MostDots).OrderBy(entry => Across(entry.Choice)).ToList();
            var others = entries
                .Except(best)
                .Take(MostDots)
                .Select(entry => new DataPoint(Across(entry.Choice), entry.Standing.Score.Value))
                .ToList();
            var (colour, name) = (Plot.Colour(index), contenders.Count > 1 ? entries.Key : null);
            var points = best.ConvertAll(entry => new DataPoint(Across(entry.Choice), entry.Standing.Score.Value));
            var bars = points
                .Zip(best, (point, entry) => (point.X, entry.Standing.Score))
                .SelectMany(bar => new DataPoint[] { new(bar.X, bar.Score.Bar.Low), new(bar.X, bar.Score.Bar.High), DataPoint.Undefined });
            hasOthers |= others.Count > 0;
            plot.Points(null, others, OxyColor.FromAColor(80, colour), MarkerType.Circle, 2.5);
            plot.Line(null, bars, colour, thickness: 1);
            if (named is null && best[0].Choice.Parameter.Range is null)
                plot.Line(null, points, colour);
            plot.Points(name, points, colour, MarkerType.Circle, 3.5);
        }

        string[] caption =
        [
            ranking.IsGuess ? "" : Html.WhichWay(ranking.Better),
            hasOthers ? "The best at each value is solid, and the others pale." : "",
            ranking.IsOverInputs ? "Bars are 95% intervals over the inputs."
            : results.Sweep.File.Seeds.Count > 1 ? "Bars span the seeds."
            : "",
        ];
        return Figure.Of($"Against {target}", plot) with { Caption = string.Join(' ', caption.Where(sentence => sentence.Length > 0)) };
    }
}
