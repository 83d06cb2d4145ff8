using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Wavegraph.Scenes;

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
