using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using Wavegraph.Formats;

namespace Wavegraph.Scenes;

/// <summary>The faults of a scene's radios. Each key but the first two is an installed <see cref="Fault"/>.</summary>
public sealed record Hardware
{
    [Description("The most by which a frame is late, as a share of the interval between frames."), Range(0, 0.99)]
    public double Lateness { get; init; }

    [Description(
        "The deviation in metres, along each axis, of where an array is said to stand. Antennas under a wavelength apart are one array."
    )]
    [Range(0, 10)]
    public double SurveyError { get; init; }

    /// <summary>They apply in the order of their extensions, which is that of a receive chain.</summary>
    [Sections]
    public Fault[] Faults { get; init; } = [];

    /// <summary>What each fault does to the frames of one run.</summary>
    public Distortion[] Start(World world) => [.. Faults.Select(fault => fault.Start(world, world.RandomFor(fault.GetType().Name)))];
}
