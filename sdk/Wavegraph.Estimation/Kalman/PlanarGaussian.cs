namespace Wavegraph.Estimation;

/// <summary>The state of a constant-velocity Kalman filter on the floor, with its covariance in three blocks.</summary>
/// <param name="X">Metres.</param>
/// <param name="Y">Metres.</param>
/// <param name="Vx">Metres a second.</param>
/// <param name="Vy">Metres a second.</param>
/// <param name="Position">The covariance of the position.</param>
/// <param name="Cross">The covariance of the position (rows) with the velocity (columns).</param>
/// <param name="Velocity">The covariance of the velocity.</param>
public readonly record struct PlanarGaussian(double X, double Y, double Vx, double Vy, Matrix2 Position, Matrix2 Cross, Matrix2 Velocity)
{
    /// <summary>Something first seen at a place, with these deviations of its position and of its velocity about zero.</summary>
    public static PlanarGaussian AtRest(double x, double y, double positionDeviation, double velocityDeviation) =>
        new(
            x,
            y,
            0,
            0,
            Matrix2.Diagonal(positionDeviation * positionDeviation),
            default,
            Matrix2.Diagonal(velocityDeviation * velocityDeviation)
        );

    /// <summary>The one Gaussian with the mean and covariance of a mixture, in which <paramref name="other"/> has this share.</summary>
    public PlanarGaussian Merge(in PlanarGaussian other, double share)
    {
        var (x, y, vx, vy, rest) = (other.X - X, other.Y - Y, other.Vx - Vx, other.Vy - Vy, 1 - share);
        return new(
            X + share * x,
            Y + share * y,
            Vx + share * vx,
            Vy + share * vy,
            rest * Position + share * (other.Position + rest * Matrix2.Outer(x, y, x, y)),
            rest * Cross + share * (other.Cross + rest * Matrix2.Outer(x, y, vx, vy)),
            rest * Velocity + share * (other.Velocity + rest * Matrix2.Outer(vx, vy, vx, vy))
        );
    }

    /// <summary>The state after so many seconds at constant velocity.</summary>
    public PlanarGaussian Predict(double seconds, MotionNoise noise) =>
        new(
            X + seconds * Vx,
            Y + seconds * Vy,
            Vx,
            Vy,
            Position + seconds * (Cross + Cross.Transposed() + seconds * Velocity) + Matrix2.Diagonal(noise.Position),
            Cross + seconds * Velocity + Matrix2.Diagonal(noise.Cross),
            Velocity + Matrix2.Diagonal(noise.Velocity)
        );

    /// <summary>The state after a position was measured with this deviation along each axis.</summary>
    public PlanarGaussian Update(double x, double y, double deviation) => Update(x, y, Matrix2.Diagonal(deviation * deviation));

    /// <summary>The state after a position was measured with this covariance.</summary>
    public PlanarGaussian Update(double x, double y, Matrix2 noise)
    {
        var precision = (Position + noise).Inverse();
        var (positionGain, velocityGain) = (Position * precision, Cross.Transposed() * precision);
        var (move, push) = (positionGain.Times(x - X, y - Y), velocityGain.Times(x - X, y - Y));
        return new(
            X + move.X,
            Y + move.Y,
            Vx + push.X,
            Vy + push.Y,
            (Position - positionGain * Position).Symmetric(),
            Cross - positionGain * Cross,
            (Velocity - velocityGain * Cross).Symmetric()
        );
    }

    /// <summary>The state as a track, with the position's covariance.</summary>
    public Track ToTrack(int id) => new(id, X, Y, Vx, Vy) { Covariance = new(Position.Xx, Position.Xy, Position.Yy) };
}
