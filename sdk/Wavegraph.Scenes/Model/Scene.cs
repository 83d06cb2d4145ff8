using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Wavegraph.Formats;

namespace Wavegraph.Scenes;

/// <summary>A scene file as it is written. The descriptions go into its schema.</summary>
public sealed record Scene
{
    [Description("The format's version."), Range(1, 1)]
    public int Version { get; init; } = 1;

    [Description("Any text.")]
    public string? Description { get; init; }

    [Description("How long the scene lasts."), Range(0.001, 1e6)]
    public required double Seconds { get; init; }

    [Description("Fixes the furniture, the noise and the faults. The run's --seed does not change a scene.")]
    public int Seed { get; init; }

    [Description("The site, as site.json has it. --site stands in for it.")]
    public SiteFile? Site { get; init; }

    [Description("The path of a site.json, relative to the scene, in place of site.")]
    public string? SiteFile { get; init; }

    [Description("The walls and the furniture.")]
    public Room Room { get; init; } = new();

    [Description("The people. Where the site has no transmitters, the first one carries the transmitter."), Length(0, 1000)]
    public Walker[] Walkers { get; init; } = [];

    [Description("The radios' faults. Each is left out unless it is listed.")]
    public Hardware Hardware { get; init; } = new();

    [Description(
        "A calibration recording: one frame from a transmitter at each of some places, in the empty room and through the same hardware."
    )]
    public ReferencePoints? Calibration { get; init; }

    /// <summary>What runs on the radios in place of plain sounding, such as a protocol. The first one plays the scene.</summary>
    [Sections]
    public ScenePlayer[] Players { get; init; } = [];

    [Description("Makes the scene also give detections, as an ordinary radar at the first receiver would, one scan a frame.")]
    public PointCloud? PointCloud { get; init; }

    [Description("Gives every antenna a wide beam that faces the middle of the area. Without it they hear all directions alike.")]
    public Beams? Beams { get; init; }
}

public sealed record Room
{
    [Description("Where the walls stand. Without it they stand 1 m outside the area and the antennas.")]
    public AreaEntry? Walls { get; init; }

    [Description("The ceiling's height in metres. It is raised to clear the antennas."), Range(1, 100)]
    public double Height { get; init; } = 2.7;

    [Description("The amplitude that a wall reflects."), Range(0, 1)]
    public double WallReflection { get; init; } = 0.5;

    [Description("The amplitude that the floor and the ceiling reflect."), Range(0, 1)]
    public double FloorReflection { get; init; } = 0.3;

    [Description("How many point scatterers stand at random places."), Range(0, 10_000)]
    public int Furniture { get; init; } = 12;

    [Description("The radar cross-section of each scatterer, in square metres."), Range(0, 1000)]
    public double FurnitureCrossSection { get; init; } = 0.6;

    [Description("More scatterers, each at [x, y, z] in metres.")]
    public double[][] Scatterers { get; init; } = [];

    [
        Description("What a ray through a body's axis loses, in decibels. With it people also hide each other. Without it the loss is 8."),
        Range(0, 100)
    ]
    public double? BodyLossDb { get; init; }

    [Description("Small things in the area that each shake once, briefly.")]
    public Rattles? Rattles { get; init; }

    [Description("Boxes on the floor, such as machines, that weaken every ray through them."), Length(0, 1000)]
    public Obstacle[] Obstacles { get; init; } = [];
}

public enum Shape
{
    Circle,
    Diamond,
    Square,
    Wander,
}

public sealed record Walker
{
    [Description("The path, as [x, y] in metres. Corners are rounded. The walker leaves the scene after the last point.")]
    public double[][] Waypoints { get; init; } = [];

    [Description(
        "A loop about the middle of the site's area, in place of waypoints. The scene's seed draws a wander's places, and its stops unless pauses are given."
    )]
    public Shape? Shape { get; init; }

    [Description("The share of the area's width and depth that the shape spans."), Range(0.01, 1)]
    public double Size { get; init; } = 0.6;

    [Description("Whether the walker returns to the first waypoint and goes round until the scene ends.")]
    public bool Loop { get; init; }

    [Description("Metres a second."), Range(0, 20)]
    public double Speed { get; init; } = 1;

    [Description("The second at which the walker appears."), Range(0, 1e6)]
    public double Start { get; init; }

    [Description("Each is [second, duration]: when the walker stands still, and for how long.")]
    public double[][] Pauses { get; init; } = [];

    [Description("The torso's radar cross-section in square metres. Each limb has a fifth of it."), Range(0, 100)]
    public double CrossSection { get; init; } = 0.15;

    [Description("The torso's radius in metres. Echoes come from its surface, and the truth is its axis."), Range(0, 1)]
    public double Radius { get; init; } = 0.14;
}
