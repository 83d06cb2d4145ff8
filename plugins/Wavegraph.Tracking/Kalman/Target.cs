using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Kalman;

/// <summary>Something that the Kalman tracker follows, from the first point that it could not explain.</summary>
internal sealed class Target(PlanarGaussian state, double time)
{
    public PlanarGaussian State { get; set; } = state;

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
