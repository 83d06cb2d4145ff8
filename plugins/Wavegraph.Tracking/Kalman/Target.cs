using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Kalman;

/// <summary>Something that the Kalman tracker follows, from the first point that it could not explain.</summary>
internal sealed class Target(PlanarGaussian state, double time)
{
    private readonly (double X, double Y) origin = (state.X, state.Y);

    public PlanarGaussian State { get; set; } = state;

    /// <summary>How far it is from where it started.</summary>
    public double Travel => double.Hypot(State.X - origin.X, State.Y - origin.Y);

    public int Hits { get; private set; } = 1;

    /// <summary>The scans from its first hit to its last.</summary>
    public int Scans { get; private set; } = 1;

    /// <summary>The scans since its last hit.</summary>
    public int Misses { get; set; }

    public double LastHit { get; private set; } = time;

    /// <summary>Given once it has lasted long enough to be reported.</summary>
    public int? Id { get; set; }

    public bool HasEnded { get; set; }

    public void Hit(Detection point, MeasurementModel model, double time) =>
        (State, Hits, Scans, Misses, LastHit) = (model.Update(State, point), Hits + 1, Scans + Misses + 1, 0, time);
}
