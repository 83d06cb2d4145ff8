using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Kalman;

/// <summary>Something that the Kalman tracker follows, from the first point that it could not explain.</summary>
internal sealed class Target(PlanarGaussian state, double time)
{
    public PlanarGaussian State { get; set; } = state;

    public int Hits { get; private set; } = 1;

    public double LastHit { get; private set; } = time;

    /// <summary>Given once it has lasted long enough to be reported.</summary>
    public int? Id { get; set; }

    public bool HasEnded { get; set; }

    public void Hit(Detection point, double deviation, double time) =>
        (State, Hits, LastHit) = (State.Update(point.X, point.Y, deviation), Hits + 1, time);
}
