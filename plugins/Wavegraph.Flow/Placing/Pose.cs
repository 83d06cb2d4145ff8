using Wavegraph.Estimation;

namespace Wavegraph.Flow.Placing;

/// <summary>Takes what a sensor measured in its own frame, in which it looks along y, into the room's.</summary>
internal sealed class Pose(Point3 place, double headingDegrees, double tiltDegrees)
{
    private readonly (double Sin, double Cos) heading = double.SinCosPi(headingDegrees / 180),
        tilt = double.SinCosPi(tiltDegrees / 180);

    // What happens to a step on the sensor's own floor.
    private Matrix2 Turn => new(heading.Cos, -heading.Sin * tilt.Cos, heading.Sin, heading.Cos * tilt.Cos);

    /// <summary>A point of unknown height is taken to lie in the sensor's own plane, and its height stays unknown.</summary>
    public Point3 Of(Point3 point)
    {
        var ahead = point.Y * tilt.Cos + (double.IsNaN(point.Z) ? 0 : point.Z * tilt.Sin);
        return place
            + new Point3(
                point.X * heading.Cos - ahead * heading.Sin,
                point.X * heading.Sin + ahead * heading.Cos,
                point.Z * tilt.Cos - point.Y * tilt.Sin
            );
    }

    public Detection Of(Detection point)
    {
        var (x, y, z) = Of(new Point3(point.X, point.Y, point.Z));
        return point with
        {
            X = x,
            Y = y,
            Z = z,
            Velocity = point.Velocity is var (vx, vy) ? Turn.Times(vx, vy) : null,
            Covariance = Of(point.Covariance),
        };
    }

    public Track Of(Track track)
    {
        var ((x, y, z), (vx, vy)) = (Of(new Point3(track.X, track.Y, track.Z)), Turn.Times(track.Vx, track.Vy));
        return track with { X = x, Y = y, Z = z, Vx = vx, Vy = vy, Covariance = Of(track.Covariance) };
    }

    public Evidence Of(Evidence evidence) =>
        evidence == Evidence.Nothing
            ? evidence
            : new Placed(evidence, this) { SawMotion = evidence.SawMotion, UsesVelocity = evidence.UsesVelocity };

    public Site Of(Site site) =>
        site with
        {
            KnownArea = site.KnownArea is { } area ? Area.Of(Of(new Polygon(area.Corners))) : null,
            Walls = [.. site.Walls.Select(wall => wall with { Points = [.. wall.Points.Select(Of)] })],
            Doors = [.. site.Doors.Select(door => door with { From = Of(door.From), To = Of(door.To) })],
            Zones = [.. site.Zones.Select(zone => zone with { Outline = Of(zone.Outline) })],
            Transmitters = [.. site.Transmitters.Select(Of)],
            Receivers = [.. site.Receivers.Select(Of)],
        };

    private Polygon Of(Polygon polygon) => new([.. polygon.Corners.Select(Of)]);

    private Covariance? Of(Covariance? covariance) =>
        covariance is var (xx, xy, yy) && Turn * new Matrix2(xx, xy, xy, yy) * Turn.Transposed() is var turned
            ? new(turned.Xx, turned.Xy, turned.Yy)
            : null;

    private sealed class Placed(Evidence own, Pose pose) : Evidence
    {
        public override IReadOnlyList<Detection> Peaks => [.. own.Peaks.Select(pose.Of)];

        public override long Bytes => own.Bytes;

        public override void AddTo(States states, Span<float> sums)
        {
            var (back, origin) = (pose.Turn.Inverse(), pose.Of(default(Point3)));
            var (x, y, vx, vy) = (new float[states.Count], new float[states.Count], new float[states.Count], new float[states.Count]);
            for (var i = 0; i < x.Length; i++)
            {
                var (place, velocity) = (
                    back.Times(states.X[i] - origin.X, states.Y[i] - origin.Y),
                    back.Times(states.Vx[i], states.Vy[i])
                );
                (x[i], y[i], vx[i], vy[i]) = ((float)place.X, (float)place.Y, (float)velocity.X, (float)velocity.Y);
            }

            own.AddTo(new(x, y, vx, vy), sums);
        }
    }
}
