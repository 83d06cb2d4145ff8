using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Formats;

public enum ArrayAxis
{
    Frame,
    Link,
    Tx,
    Rx,
    Subcarrier,
    Part,
}

/// <summary>The "array" section of <c>site.json</c>.</summary>
public sealed record ArrayEntry
{
    [Description("The file, relative to the recording folder. With a * it is one file for each sample, in the order of their numbers.")]
    public string? File { get; init; }

    [Description("The variable that holds the CSI. {} stands for each element of a cell, as in trace{}.csi.")]
    public string? Variable { get; init; }

    [Description("New lengths for the axes, with the elements in the file's own order. One may be -1."), Length(1, 16)]
    public int[]? Reshape { get; init; }

    [Description("What runs along each axis. part holds a real and an imaginary part."), Length(1, 16)]
    public ArrayAxis[]? Axes { get; init; }

    [Description("Whether the subcarriers start at the carrier, with the negative ones last.")]
    public bool FftOrder { get; init; }

    [Description("Whether to conjugate, for data in which a longer path has a greater phase.")]
    public bool Conjugate { get; init; }

    [Description("A factor for the CSI.")]
    public double Scale { get; init; } = 1;

    [Description("The variable or file with each frame's time.")]
    public string? Time { get; init; }

    [Description("Seconds in one unit of those times, such as 1e-6."), Range(1e-15, 1e6)]
    public double TimeScale { get; init; } = 1;

    [Description("The variable or file with the target's x, y and perhaps z in each frame. For scoring only.")]
    public string? Truth { get; init; }

    [Description("Metres in one unit of the truth, such as 0.001."), Range(1e-9, 1e6)]
    public double TruthScale { get; init; } = 1;
}
