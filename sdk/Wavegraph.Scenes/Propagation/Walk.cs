using MathNet.Numerics.Interpolation;
using Wavegraph.Formats;

namespace Wavegraph.Scenes;

/// <summary>Where a walker is at one instant.</summary>
/// <param name="Position">The body's axis, at the site's target height.</param>
/// <param name="Heading">A level step of unit length.</param>
/// <param name="Speed">Metres a second.</param>
/// <param name="Distance">Metres walked so far, which drives the gait.</param>
public readonly record struct Pose(Point3 Position, Point3 Heading, double Speed, double Distance);

/// <summary>A walker's path as a smooth function of time.</summary>
public sealed class Walk
{
    private const double Step = 0.05,
        CornerRadius = 0.2,
        LongestPath = 100_000;

    // Seconds over which a walker comes to a halt or sets off.
    private const double Easing = 0.3;

    private readonly CubicSpline x,
        y;
    private readonly double length,
        height;
    private readonly bool loops;

    /// <summary>Lays out a walker's path. Errors name the scene by <paramref name="path"/>.</summary>
    public Walk(Walker walker, Site site, string path)
    {
        (Walker, height, loops) = (walker, site.TargetHeight, walker.Loop || walker.Shape is not null);
        List<Point3> corners = walker.Shape is { } shape
            ? Outline(shape, walker.Size, site.Area)
            : [.. SiteBuilder.Points(walker.Waypoints, "waypoints", 0, path)];
        if (walker.Shape is not null && !corners.TrueForAll(corner => site.Area.Outline?.Contains(corner.X, corner.Y) ?? true))
            corners = Within(site.Area, corners);
        if (loops && corners.Count > 0)
            corners.Add(corners[0]);
        corners =
        [
            .. corners.Select(corner => corner with { Z = 0 }).Where((corner, i) => i == 0 || corner != corners[i - 1] with { Z = 0 }),
        ];
        if (corners.Count < 2)
            throw new InputException($"{path}: a walker has no path. Give two or more different \"waypoints\", or a \"shape\".");
        if (Array.Exists(walker.Pauses, pause => pause is not [_, >= 0]))
            throw new InputException($"{path}: a walker's \"pauses\" are not all [second, duration]. Correct them.");

        var along = new double[corners.Count];
        for (var i = 1; i < along.Length; i++)
            along[i] = along[i - 1] + corners[i].DistanceTo(corners[i - 1]);
        length =
            along[^1] <= LongestPath
                ? along[^1]
                : throw new InputException($"{path}: a walker's path is {along[^1]:0} m long. Give waypoints in metres.");
        (x, y) = (Rounded(along, [.. corners.Select(corner => corner.X)]), Rounded(along, [.. corners.Select(corner => corner.Y)]));
    }

    /// <summary>The walker as the scene describes them.</summary>
    public Walker Walker { get; }

    /// <summary>The pose, or null while the walker is not in the scene.</summary>
    public Pose? At(double time)
    {
        var (walked, pace) = (time - Walker.Start, 1.0);
        foreach (var pause in Walker.Pauses)
        {
            var (halting, leaving) = (Ramp(time - pause[0]), Ramp(time - pause[0] - pause[1]));
            (walked, pace) = (walked - halting.Integral + leaving.Integral, pace - halting.Value + leaving.Value);
        }

        var distance = Walker.Speed * walked;
        if (time < Walker.Start || (!loops && distance > length))
            return null;
        var at = loops ? distance % length : distance;
        var tangent = new Point3(x.Differentiate(at), y.Differentiate(at), 0);
        var stretch = Math.Max(tangent.Length(), 1e-9);
        return new(new(x.Interpolate(at), y.Interpolate(at), height), 1 / stretch * tangent, Walker.Speed * pace * stretch, distance);
    }

    private static (double Value, double Integral) Ramp(double time)
    {
        var value = Math.Clamp(time / Easing, 0, 1);
        return (value, Easing * value * value / 2 + Math.Max(time - Easing, 0));
    }

    private static List<Point3> Outline(Shape shape, double size, Area area)
    {
        var (corners, turn, reach) = shape switch
        {
            Shape.Circle => (72, 0, 1),
            Shape.Diamond => (4, 0, 1),
            _ => (4, Math.PI / 4, Math.Sqrt(2)),
        };
        return
        [
            .. Enumerable
                .Range(0, corners)
                .Select(corner => turn + 2 * Math.PI * corner / corners)
                .Select(angle =>
                    area.Centre + reach * size / 2 * new Point3(area.Width * Math.Cos(angle), area.Depth * Math.Sin(angle), 0)
                ),
        ];
    }

    /// <summary>A shape moved to the roomiest place of an area that is no rectangle, and shrunk until it has room there.</summary>
    private static List<Point3> Within(Area area, List<Point3> shape)
    {
        const int Steps = 20;
        var (middle, room) = (
            from i in Enumerable.Range(0, Steps * Steps)
            let place = new Point3(
                area.MinX + (i % Steps + 0.5) / Steps * area.Width,
                area.MinY + (i / Steps + 0.5) / Steps * area.Depth,
                0
            )
            select (Place: place, Room: area.Contains(place.X, place.Y) ? area.Outline!.DistanceToEdge(place.X, place.Y) : 0)
        ).MaxBy(spot => spot.Room);
        var scale = Math.Min(1, 0.8 * room / shape.Max(corner => corner.DistanceTo(area.Centre)));
        return shape.ConvertAll(corner => middle + scale * (corner - area.Centre));
    }

    /// <summary>One coordinate against the distance along the path, blurred so that corners are round.</summary>
    private CubicSpline Rounded(double[] along, double[] coordinates)
    {
        // Beyond its ends an open path runs straight on, so the blur leaves them in place.
        var line = LinearSpline.InterpolateSorted(along, coordinates);
        double Sharp(double distance) => line.Interpolate(loops ? (distance % length + length) % length : distance);

        const int Reach = (int)(3 * CornerRadius / Step);
        var blur = MathNet.Numerics.Window.Gauss(2 * Reach + 1, 1.0 / 3);
        double[] knots = [.. Enumerable.Range(-Reach, (int)(length / Step) + 2 * Reach + 2).Select(knot => knot * Step)];
        var total = blur.Sum();
        return CubicSpline.InterpolateNaturalSorted(
            knots,
            [.. knots.Select(knot => blur.Select((weight, i) => weight * Sharp(knot + (i - Reach) * Step)).Sum() / total)]
        );
    }
}
