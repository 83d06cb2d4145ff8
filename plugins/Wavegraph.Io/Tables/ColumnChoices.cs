using Wavegraph.Formats;

namespace Wavegraph.Io.Tables;

public enum UpAxis
{
    Y,
    Z,
}

/// <summary>What the user said of a table of places. What is null is told from the table.</summary>
/// <param name="Node">The node whose parameters these are.</param>
/// <param name="IsTruth">Whether they are the truth's, and not the input's.</param>
internal sealed record ColumnChoices(string Node = "source", bool IsTruth = false)
{
    public string? Time { get; init; }

    public string? X { get; init; }

    public string? Y { get; init; }

    public string? Z { get; init; }

    public string? Id { get; init; }

    public string? Body { get; init; }

    public string? Doppler { get; init; }

    public LengthUnit? LengthUnit { get; init; }

    public LengthUnit? DopplerUnit { get; init; }

    public TimeUnit? TimeUnit { get; init; }

    /// <summary>Frames or scans a second, where the time column counts them.</summary>
    public double? Rate { get; init; }

    public UpAxis? Up { get; init; }

    /// <summary>How the user sets a parameter, such as <c>source.truthXColumn</c>.</summary>
    public string Option(string name) => $"{Node}.{(IsTruth ? $"truth{char.ToUpperInvariant(name[0])}{name[1..]}" : name)}";

    public string RateOption => Option(IsTruth ? "rate" : "scanRate");
}
