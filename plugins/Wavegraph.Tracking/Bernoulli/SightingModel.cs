using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Bernoulli;

/// <summary>A measurement of position and then of velocity, each with the heavy tails of Student's t.</summary>
/// <param name="PositionNoise">The deviation along each axis, in metres.</param>
/// <param name="VelocityNoise">The same in m/s.</param>
/// <param name="Tails">The degrees of freedom.</param>
internal sealed record SightingModel(double PositionNoise, double VelocityNoise, double Tails)
{
    public PlanarGaussian Start(Track seen) =>
        PlanarGaussian.AtRest(seen.X, seen.Y, PositionNoise, VelocityNoise) with
        {
            Vx = seen.Vx,
            Vy = seen.Vy,
        };

    /// <summary>The state after a sighting, and that sighting's density per m² and (m/s)².</summary>
    public (PlanarGaussian State, double Density) Update(in PlanarGaussian state, Track seen)
    {
        var placed = Update(state, seen.X, seen.Y, PositionNoise);
        var moved = Update(Swapped(placed.State), seen.Vx, seen.Vy, VelocityNoise);
        return (Swapped(moved.State), placed.Density * moved.Density);
    }

    private static PlanarGaussian Swapped(in PlanarGaussian state) =>
        new(state.Vx, state.Vy, state.X, state.Y, state.Velocity, state.Cross.Transposed(), state.Position);

    private (PlanarGaussian State, double Density) Update(in PlanarGaussian state, double x, double y, double deviation)
    {
        var spread = state.Position + Matrix2.Diagonal(deviation * deviation);
        var scaled = spread.Inverse().Times(x - state.X, y - state.Y);
        var surprise = (x - state.X) * scaled.X + (y - state.Y) * scaled.Y;

        // The further off a sighting is, the noisier it probably was.
        return (
            state.Update(x, y, deviation * Math.Sqrt((Tails + surprise) / (Tails + 2))),
            Math.Pow(1 + surprise / Tails, -(Tails + 2) / 2) / (Math.Tau * Math.Sqrt(spread.Determinant))
        );
    }
}
