using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Scenes;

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

/// <summary>The obstacles' outlines, as a part of the truth's header, for the floor plan.</summary>
[HeaderPart("obstacles")]
public sealed record ObstacleOutlines(IReadOnlyList<Obstacle> Obstacles) : IViewable
{
    public View Show(StreamHeader header) =>
        new FloorPlanView { Paths = [new("obstacles", [.. Obstacles.SelectMany(Corners)]) { IsBoundary = true }] };

    private static Mark[] Corners(Obstacle box) =>
        [
            new(box.X[0], box.Y[0]),
            new(box.X[1], box.Y[0]),
            new(box.X[1], box.Y[1]),
            new(box.X[0], box.Y[1]),
            new(box.X[0], box.Y[0]),
            new(double.NaN, double.NaN),
        ];
}
