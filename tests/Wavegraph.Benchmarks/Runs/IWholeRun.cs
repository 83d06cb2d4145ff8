namespace Wavegraph.Benchmarks.Runs;

/// <summary>A measurement too long or too coarse for BenchmarkDotNet. Each class that implements this is found and run by name.</summary>
public interface IWholeRun
{
    /// <summary>How to supply what it needs and this machine lacks, or null if it can run.</summary>
    string? Missing => null;

    IEnumerable<Figure> Measure();
}

/// <summary>A measured value, with its target where it has one.</summary>
public sealed record Figure(
    string What,
    double Value,
    string Unit,
    double Least = double.NegativeInfinity,
    double Most = double.PositiveInfinity
)
{
    public bool Holds => Value >= Least && Value <= Most;

    public override string ToString()
    {
        var target =
            double.IsFinite(Least) ? $"at least {Least}"
            : double.IsFinite(Most) ? $"at most {Most}"
            : null;
        return $"{What}: {Value.ToString(Value < 100 ? "G3" : "0")} {Unit}{(target is null ? "" : $" ({target}: {(Holds ? "holds" : "SHORT")})")}";
    }
}
