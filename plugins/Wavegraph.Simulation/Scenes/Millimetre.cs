using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Simulation.Scenes;

public sealed partial record Scene
{
    [Description("Gives every antenna a wide beam that faces the middle of the area. Without it they hear all directions alike.")]
    public Beams? Beams { get; init; }

    [Description("The drift of the receivers' sample clock, which reference signals that are sparse in time let build up.")]
    public SampleClock? SampleClock { get; init; }
}

public sealed partial record Room
{
    [Description("What a ray through a body's axis loses, in decibels. With it people also hide each other. Without it the loss is 8."), Range(0, 100)]
    public double? BodyLossDb { get; init; }

    [Description("Small things in the area that each shake once, briefly.")]
    public Rattles? Rattles { get; init; }
}

public sealed record Beams
{
    [Description("How far the gain to the sides and behind lies below the peak, in decibels."), Range(0, 100)]
    public double BackLobeDb { get; init; } = 26;

    /// <summary>The amplitude towards a place. The power follows the cosine of the angle from the level boresight.</summary>
    internal double Gain(Point3 antenna, Point3 towards, Area area)
    {
        var (boresight, ray) = ((area.Centre - antenna) with { Z = 0 }, towards - antenna);
        var lengths = boresight.Length() * ray.Length();
        return lengths > 0 ? Math.Sqrt(Math.Max(boresight.Dot(ray) / lengths, Math.Pow(10, -BackLobeDb / 10))) : 1;
    }
}

public sealed record SampleClock
{
    [Description("How fast the timing error grows, in nanoseconds a second."), Range(-1e6, 1e6)]
    public double DriftNsPerSecond { get; init; } = 45;

    [Description("The error in nanoseconds, either way, at which the receiver steps its window to the other extreme."), Range(0.001, 1e5)]
    public double SlipNs { get; init; } = 16;

    internal double DelayAt(double time) => 1e-9 * Math.IEEERemainder(DriftNsPerSecond * time, 2 * SlipNs);
}

public sealed record Rattles
{
    [Description("How many begin in a second, on average."), Range(0, 1000)]
    public double PerSecond { get; init; } = 2;

    [Description("The radar cross-section of each, in square metres."), Range(0, 1000)]
    public double CrossSection { get; init; } = 0.1;
}
