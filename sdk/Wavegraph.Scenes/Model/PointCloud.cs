using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Scenes;

public sealed record PointCloud
{
    [Description("The mean number of points on each person in a scan."), Range(0, 10_000)]
    public double PointsPerPerson { get; init; } = 50;

    [Description("The deviation of those points about the body's axis, in metres."), Range(0, 10)]
    public double Spread { get; init; } = 0.12;

    [Description("The chance that a scan misses a person altogether."), Range(0, 1)]
    public double MissChance { get; init; } = 0.05;

    [Description("The mean number of false points in a scan, anywhere in the area."), Range(0, 100_000)]
    public double Clutter { get; init; } = 30;
}
