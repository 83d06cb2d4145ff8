namespace Wavegraph.Estimation;

/// <summary>What a detection says of a target: its place, with its own covariance where it has one, and its velocity where it has one.</summary>
/// <param name="Deviation">Of a position along each axis, in metres, where the detection does not say.</param>
/// <param name="VelocityDeviation">Of a velocity along each axis, in m/s.</param>
/// <param name="StartSpeed">The deviation about zero of the velocity of a target that was first seen without one.</param>
/// <param name="Tails">The degrees of freedom of Student's t, with which wild detections count for little. With none, errors are Gaussian.</param>
public sealed record MeasurementModel(double Deviation, double VelocityDeviation, double StartSpeed, double? Tails = null)
{
    // The squared Mahalanobis distance within which two sensors' points are one target, 999 times in 1,000.
    private const double SameTarget = 13.8;

    private Matrix2 VelocityNoise => Matrix2.Diagonal(VelocityDeviation * VelocityDeviation);

    /// <summary>The covariance of a detection's position.</summary>
    public Matrix2 NoiseOf(Detection point) => Matrix2.Of(point.Covariance) ?? Matrix2.Diagonal(Deviation * Deviation);

    /// <summary>A target that has just been seen for the first time.</summary>
    public PlanarGaussian Start(Detection point) =>
        point.Velocity is var (vx, vy)
            ? new(point.X, point.Y, vx, vy, NoiseOf(point), default, VelocityNoise)
            : new(point.X, point.Y, 0, 0, NoiseOf(point), default, Matrix2.Diagonal(StartSpeed * StartSpeed));

    /// <summary>The state after a detection.</summary>
    public PlanarGaussian Update(in PlanarGaussian state, Detection point)
    {
        var placed = Update(state, point.X, point.Y, NoiseOf(point));
        return point.Velocity is var (vx, vy) ? Swapped(Update(Swapped(placed), vx, vy, VelocityNoise)) : placed;
    }

    /// <summary>The density of a detection per m², and also per (m/s)² if it has a velocity.</summary>
    public double Density(in PlanarGaussian state, Detection point)
    {
        var noise = NoiseOf(point);
        var density = Density(state, point.X, point.Y, noise);
        return point.Velocity is var (vx, vy)
            ? density * Density(Swapped(Update(state, point.X, point.Y, noise)), vx, vy, VelocityNoise)
            : density;
    }

    /// <summary>A scan's finite points, with those made one that several sensors have of one target.</summary>
    public List<Detection> OneForEachTarget(Detections scan)
    {
        var points = new List<Detection>(scan.Items.Count);
        foreach (var point in scan.Items)
        {
            if (double.IsFinite(point.X * point.X + point.Y * point.Y + (point.Velocity is var (vx, vy) ? vx * vx + vy * vy : 0)))
                points.Add(point);
        }

        return points.Exists(point => point.Sensor != points[0].Sensor)
            ? points.GroupBy(point => point.Sensor).Aggregate(new List<Detection>(), Combine)
            : points;
    }

    private static PlanarGaussian Swapped(in PlanarGaussian state) =>
        new(state.Vx, state.Vy, state.X, state.Y, state.Velocity, state.Cross.Transposed(), state.Position);

    // The further off a detection is, the noisier it probably was.
    private PlanarGaussian Update(in PlanarGaussian state, double x, double y, Matrix2 noise) =>
        state.Update(
            x,
            y,
            Tails is { } tails ? (tails + (state.Position + noise).Surprise(x - state.X, y - state.Y)) / (tails + 2) * noise : noise
        );

    private double Density(in PlanarGaussian state, double x, double y, Matrix2 noise)
    {
        var spread = state.Position + noise;
        var surprise = spread.Surprise(x - state.X, y - state.Y);
        return (Tails is { } tails ? Math.Pow(1 + surprise / tails, -(tails + 2) / 2) : Math.Exp(-surprise / 2))
            / (Math.Tau * Math.Sqrt(spread.Determinant));
    }

    private List<Detection> Combine(List<Detection> known, IEnumerable<Detection> ofSensor)
    {
        var points = ofSensor.ToList();
        var partners = Hungarian.Within(SameTarget, points, known, (point, other) =>
            (NoiseOf(point) + NoiseOf(other)).Surprise(point.X - other.X, point.Y - other.Y)
        );
        foreach (var (point, partner) in points.Zip(partners))
        {
            if (partner == Hungarian.Unassigned)
            {
                known.Add(point);
                continue;
            }

            var both = Start(known[partner]).Update(point.X, point.Y, NoiseOf(point)).ToTrack(0);
            known[partner] = known[partner] with
            {
                X = both.X,
                Y = both.Y,
                Covariance = both.Covariance,
                Velocity = known[partner].Velocity ?? point.Velocity,
            };
        }

        return known;
    }
}
