namespace Wavegraph.Studies.Results;

/// <summary>A figure over some runs: each input's median over the seeds, and the mean of those.</summary>
internal sealed class Score
{
    // Each seed's mean over the inputs.
    private readonly double[] bySeed;
    private Estimate? overInputs;

    public Score(IEnumerable<Row> rows, Func<Row, double> figure)
    {
        var scored = rows.Where(row => !double.IsNaN(figure(row))).ToList();
        ByInput = scored.GroupBy(row => row.Run.Input.Name, figure).ToDictionary(input => input.Key, Numbers.Median);
        bySeed = [.. scored.GroupBy(row => row.Run.Seed, figure).Select(seed => seed.Average())];
        Value = ByInput.Count > 0 ? ByInput.Values.Average() : double.NaN;
    }

    public double Value { get; }

    public bool Exists => !double.IsNaN(Value);

    public Dictionary<string, double> ByInput { get; }

    /// <summary>How far the mean may be from that over all such inputs.</summary>
    public Estimate OverInputs => overInputs ??= Estimate.Of(ByInput.Values);

    public string Text => Numbers.Text(Value);

    public string OverSeeds => SeedRange is var (least, most) && least < most ? $"{Numbers.Text(least)} to {Numbers.Text(most)}" : "";

    /// <summary>The interval over the inputs, or with one input the range over the seeds.</summary>
    public (double Low, double High) Bar => ByInput.Count > 1 ? (OverInputs.Low, OverInputs.High) : SeedRange;

    private (double Least, double Most) SeedRange => Exists ? (bySeed.Min(), bySeed.Max()) : (Value, Value);
}
