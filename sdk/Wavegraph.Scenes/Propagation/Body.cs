namespace Wavegraph.Scenes;

/// <summary>A person at one instant: an upright cylinder that surges with each step, and four swinging limbs.</summary>
internal sealed class Body
{
    private const double Stride = 1.4,
        Surge = 0.012,
        Breath = 0.003,
        BreathsPerSecond = 0.25,
        LimbShare = 0.2;

    // In metres.
    private const double ShadowWidth = 0.2;

    private static readonly (double Side, double Drop, double Swing)[] Joints =
    [
        (0.24, 0.1, 0.14),
        (-0.24, 0.1, -0.14),
        (0.1, 0.55, -0.24),
        (-0.1, 0.55, 0.24),
    ];

    private readonly double radius;

    public Body(Walker walker, Pose pose, double time)
    {
        var gait = Math.Tau * pose.Distance / Stride;
        var side = new Point3(-pose.Heading.Y, pose.Heading.X, 0);
        Centre = pose.Position + (Surge * Math.Sin(2 * gait) + Breath * Math.Sin(Math.Tau * BreathsPerSecond * time)) * pose.Heading;
        Limbs = Array.ConvertAll(Joints, joint =>
            pose.Position + joint.Side * side + joint.Swing * Math.Sin(gait) * pose.Heading - new Point3(0, 0, joint.Drop)
        );
        (radius, TorsoCrossSection, LimbCrossSection) = (walker.Radius, walker.CrossSection, LimbShare * walker.CrossSection);
    }

    public Point3 Centre { get; }

    public Point3[] Limbs { get; }

    public double TorsoCrossSection { get; }

    public double LimbCrossSection { get; }

    /// <summary>The point of the torso that mirrors one place to another: it faces their bisector.</summary>
    public Point3 Glint(Point3 from, Point3 to) => Centre + radius * Level(Level(from - Centre) + Level(to - Centre));

    /// <summary>The amplitude that is left of a ray from one place to another, if one through the body's axis loses this much.</summary>
    public double Shadow(Point3 from, Point3 to, double depth)
    {
        var (ray, offset) = ((to - from) with { Z = 0 }, (Centre - from) with { Z = 0 });
        var miss = offset - Math.Clamp(offset.Dot(ray) / (ray.Dot(ray) + 1e-12), 0, 1) * ray;
        var widths = miss.Dot(miss) / (ShadowWidth * ShadowWidth);
        return widths > 30 ? 1 : 1 - depth * Math.Exp(-widths / 2);
    }

    private static Point3 Level(Point3 step) => 1 / (Math.Sqrt(step.X * step.X + step.Y * step.Y) + 1e-12) * step with { Z = 0 };
}
