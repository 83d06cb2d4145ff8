using MathNet.Numerics.Distributions;

namespace Wavegraph.Studies.Results;

/// <summary>A mean with its 95% interval by Student's t. One value has no interval.</summary>
internal readonly record struct Estimate(double Mean, double Low, double High, int Count)
{
    public const double Confidence = 0.95;

    public bool Exists => Count > 0;

    public string Interval => Count > 1 ? $"{Numbers.Text(Low)} to {Numbers.Text(High)}" : "";

    public static Estimate Of(IReadOnlyCollection<double> values)
    {
        var (mean, error) = MeanAndError(values);
        var half = values.Count > 1 ? error * StudentT.InvCDF(0, 1, values.Count - 1, (1 + Confidence) / 2) : double.NaN;
        return new(mean, mean - half, mean + half, values.Count);
    }

    /// <summary>The two-sided chance of a mean so far from 0 if the true one is 0. Of differences, that is the paired t-test.</summary>
    public static double ChanceOfZero(IReadOnlyCollection<double> values) =>
        MeanAndError(values) switch
        {
            (0, _) => 1,
            (_, 0) => 0,
            var (mean, error) => 2 * StudentT.CDF(0, 1, values.Count - 1, -Math.Abs(mean / error)),
        };

    /// <summary>Holm's correction, by which many comparisons together find a false difference no more often than one does.</summary>
    public static double[] Corrected(IReadOnlyList<double> chances)
    {
        var (corrected, least) = (new double[chances.Count], 0.0);
        foreach (var (rank, (index, chance)) in chances.Index().OrderBy(entry => entry.Item).Index())
            corrected[index] = least = Math.Max(least, Math.Min(1, (chances.Count - rank) * chance));
        return corrected;
    }

    private static (double Mean, double Error) MeanAndError(IReadOnlyCollection<double> values)
    {
        var mean = values.Count > 0 ? values.Average() : double.NaN;
        return (mean, Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1) / values.Count));
    }
}

/// <summary>A variant's score less the best one's, on the inputs that both have, and the corrected chance that this is luck.</summary>
internal sealed record Comparison(Estimate Difference, double Chance)
{
    public bool IsClear => Chance < 1 - Estimate.Confidence;

    public string ChanceText => Chance < 0.001 ? "p < 0.001" : $"p = {Chance:0.000}";
}

internal static class Numbers
{
    public static string Text(double value) =>
        double.IsNaN(value) ? ""
        : Math.Abs(value) >= 100 ? $"{value:0}"
        : Math.Abs(value) is 0 or >= 0.1 ? $"{value:0.###}"
        : Math.Abs(value) >= 1e-4 ? $"{value:G3}"
        : $"{value:0.#e0}";

    public static double Median(IEnumerable<double> values) =>
        values.Order().ToList() is [_, ..] sorted ? (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2 : double.NaN;
}
