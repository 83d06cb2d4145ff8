using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Scenes;

public sealed record Rattles
{
    [Description("How many begin in a second, on average."), Range(0, 1000)]
    public double PerSecond { get; init; } = 2;

    [Description("The radar cross-section of each, in square metres."), Range(0, 1000)]
    public double CrossSection { get; init; } = 0.1;
}
