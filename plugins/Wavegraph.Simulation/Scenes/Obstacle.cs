using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Simulation.Scenes;

public sealed partial record Room
{
    [Description("Boxes on the floor, such as machines, that weaken every ray through them."), Length(0, 1000)]
    public Obstacle[] Obstacles { get; init; } = [];
}

public sealed record Obstacle
{
    [Description("[least, greatest] in metres."), Length(2, 2)]
    public required double[] X { get; init; }

    [Description("[least, greatest] in metres."), Length(2, 2)]
    public required double[] Y { get; init; }

    [Description("Metres."), Range(0.001, 100)]
    public double Height { get; init; } = 2;

    [Description("What a ray loses for each metre inside, in decibels."), Range(0, 10_000)]
    public double LossDbPerMetre { get; init; } = 20;

    [Description("The most that a ray loses, in decibels. It stands for what bends round the box."), Range(0, 300)]
    public double MostLossDb { get; init; } = 30;
}
