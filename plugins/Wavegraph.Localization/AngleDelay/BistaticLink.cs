using Wavegraph.Estimation;

namespace Wavegraph.Localization.AngleDelay;

/// <summary>One transmitter and one straight line of receive antennas, which may stand anywhere, face any way and be tilted.</summary>
internal sealed class BistaticLink
{
    // In wavelengths. An antenna this far from its place is half a radian out of phase at worst.
    private const double Slack = 0.08;

    // The cosine of the steepest tilt at which an array still sees bearings.
    private const double LeastLevel = 0.1;

    private readonly Point3 centre,
        axis,
        along,
        ahead,
        baseline;
    private readonly Site site;

    public BistaticLink(Site site)
    {
        this.site = site;
        if (site.Links.Select(link => link.Transmitter).Distinct().ToList() is not [{ } transmitter])
            throw new InputException(
                "Angle and delay need one fixed transmitter. List it under \"transmitters\", and keep its links alone."
            );
        Point3[] antennas = [.. site.Links.Select(link => site.Receivers[link.Receiver])];
        var span = antennas[^1] - antennas[0];
        if (span.Length() == 0)
            throw new InputException(
                "Angles need two or more receive antennas at different places. Give each one's own position under \"receivers\"."
            );

        (axis, centre) = (1 / span.Length() * span, 1.0 / antennas.Length * antennas.Aggregate((sum, antenna) => sum + antenna));
        double[] places = [.. antennas.Select(antenna => (antenna - centre).Dot(axis))];
        var isStraight = antennas
            .Index()
            .All(antenna => antenna.Item.DistanceTo(centre + places[antenna.Index] * axis) <= 2 * Slack * site.Wavelength);
        Antennas = (isStraight ? EvenGrid.Fit(places, 2 * Slack) : null)
            ?? throw new InputException(
                "The receive antennas do not stand evenly spaced on one straight line. Keep the links of one such array, or correct \"receivers\"."
            );

        var level = axis with { Z = 0 };
        if (level.Length() < LeastLevel)
            throw new InputException(
                "The receive array stands upright, so it sees no bearings on the floor. Mount it level, or correct \"receivers\"."
            );
        along = 1 / level.Length() * level;
        ahead = new(-along.Y, along.X, 0);
        ahead = (ahead.Dot(site.Area.Centre - centre) < 0 ? -1 : 1) * ahead;
        baseline = site.Transmitters[transmitter] - centre;
    }

    /// <summary>The antennas' places along the array, in metres.</summary>
    public EvenGrid Antennas { get; }

    /// <summary>The length of the direct path to the array's centre.</summary>
    public double Direct => baseline.Length();

    /// <summary>The longest excess path by way of a target in the area.</summary>
    public double LongestExcess => Corners().Max(corner => corner.Length() + corner.DistanceTo(baseline)) - Direct;

    /// <summary>How far the area reaches behind the array, where every place has a twin in front.</summary>
    public double AreaBehind => Math.Max(0, -Corners().Min(corner => corner.Dot(ahead)));

    /// <summary>The place at the targets' height, on the area's side of the array, that gives this echo. Null if there is none.</summary>
    public Point3? Locate(double excess, double angle)
    {
        // At a distance r from the centre, the angle's cone gives the step along the array as slope·r + offset, and the
        // path's ellipsoid gives (step ahead)·across = m·r - k. With the known rise, that is a quadratic, a·r² - 2b·r + c = 0.
        var (length, rise, across) = (Direct + excess, site.TargetHeight - centre.Z, baseline.Dot(ahead));
        var (slope, offset) = (Math.Sin(angle) / axis.Dot(along), -axis.Z * rise / axis.Dot(along));
        var m = length - slope * baseline.Dot(along);
        var k = (length * length - Direct * Direct) / 2 + rise * baseline.Z + offset * baseline.Dot(along);
        var a = m * m - across * across * (1 - slope * slope);
        var b = m * k - across * across * slope * offset;
        var c = k * k + across * across * (offset * offset + rise * rise);

        // With the transmitter in line with the array the roots coincide, and rounding must not lose them.
        var discriminant = b * b - a * c;
        var r = (b + Math.CopySign(Math.Sqrt(Math.Max(discriminant, 0)), across)) / a;
        var sideways = slope * r + offset;
        var step = sideways * along + Math.Sqrt(r * r - sideways * sideways - rise * rise) * ahead + new Point3(0, 0, rise);
        return excess > 0 && r > 0 && Math.Abs(r + step.DistanceTo(baseline) - length) < 1e-4 ? centre + step : null;
    }

    private IEnumerable<Point3> Corners() =>
        from x in new[] { site.Area.MinX, site.Area.MaxX }
        from y in new[] { site.Area.MinY, site.Area.MaxY }
        select new Point3(x, y, site.TargetHeight) - centre;
}
