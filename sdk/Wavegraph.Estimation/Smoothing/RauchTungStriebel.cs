namespace Wavegraph.Estimation;

/// <summary>The backward step of the Rauch-Tung-Striebel smoother, for a position and a velocity on the floor.</summary>
public static class RauchTungStriebel
{
    /// <summary>A filter's state, corrected by all that was measured after it.</summary>
    /// <param name="filtered">The state from the measurements up to its own time.</param>
    /// <param name="next">The smoothed state one step later.</param>
    /// <param name="seconds">The step.</param>
    /// <param name="noise">The noise with which the filter predicted over that step.</param>
    public static PlanarGaussian Smooth(this in PlanarGaussian filtered, in PlanarGaussian next, double seconds, MotionNoise noise) =>
        filtered.Smooth(next, filtered.Predict(seconds, noise), seconds, kept: 1);

    /// <summary>The same for a filter with a prediction of its own, in which the velocity may fade.</summary>
    /// <param name="filtered">The state from the measurements up to its own time.</param>
    /// <param name="next">The smoothed state one step later.</param>
    /// <param name="predicted">What the filter predicted for then.</param>
    /// <param name="seconds">What the velocity is multiplied by to move the position.</param>
    /// <param name="kept">The share of the velocity that the step keeps.</param>
    public static PlanarGaussian Smooth(
        this in PlanarGaussian filtered,
        in PlanarGaussian next,
        PlanarGaussian predicted,
        double seconds,
        double kept
    )
    {
        // The gain is [a b; c d] = P·Fᵀ·(the predicted covariance)⁻¹, by elimination of the position's block.
        var precision = predicted.Position.Inverse();
        var lean = precision * predicted.Cross;
        var rest = (predicted.Velocity - predicted.Cross.Transposed() * lean).Inverse();
        (Matrix2, Matrix2) Gain(Matrix2 withPosition, Matrix2 withVelocity)
        {
            var carried = withPosition + seconds * withVelocity;
            var byVelocity = (kept * withVelocity - carried * lean) * rest;
            return (carried * precision - byVelocity * lean.Transposed(), byVelocity);
        }

        var (a, b) = Gain(filtered.Position, filtered.Cross);
        var (c, d) = Gain(filtered.Cross.Transposed(), filtered.Velocity);
        var (x, y, vx, vy) = (next.X - predicted.X, next.Y - predicted.Y, next.Vx - predicted.Vx, next.Vy - predicted.Vy);
        var (position, cross, velocity) = (
            next.Position - predicted.Position,
            next.Cross - predicted.Cross,
            next.Velocity - predicted.Velocity
        );
        Matrix2 Change(Matrix2 p, Matrix2 q, Matrix2 r, Matrix2 s) =>
            (p * position + q * cross.Transposed()) * r.Transposed() + (p * cross + q * velocity) * s.Transposed();

        return new(
            filtered.X + a.Times(x, y).X + b.Times(vx, vy).X,
            filtered.Y + a.Times(x, y).Y + b.Times(vx, vy).Y,
            filtered.Vx + c.Times(x, y).X + d.Times(vx, vy).X,
            filtered.Vy + c.Times(x, y).Y + d.Times(vx, vy).Y,
            (filtered.Position + Change(a, b, a, b)).Symmetric(),
            filtered.Cross + Change(a, b, c, d),
            (filtered.Velocity + Change(c, d, c, d)).Symmetric()
        );
    }
}
