namespace Wavegraph.Tracking.Doppler;

/// <summary>Judges the figures of evaluation.breathing against those of the empty room.</summary>
internal sealed class BreathWatch
{
    // Noise gives 1. A radio that drifts gives more, so a breath must also exceed the empty room's figure by a factor.
    private const double Least = 1.6,
        OverEmpty = 1.3;

    // In seconds: how long the figures are averaged for a person and for the empty room, and how long a walk lingers in them.
    // That is their window, and in power alone also the time that the trailing mean takes to settle.
    private const double Memory = 2,
        EmptyMemory = 30,
        Lingering = 7;

    private double level = 1,
        empty = 1,
        last = double.NaN,
        moved = double.NegativeInfinity;

    /// <summary>Whether someone breathes, or null if there are no figures.</summary>
    public bool? IsThere => double.IsNaN(last) ? null : last - moved > Lingering && level > Math.Max(Least, OverEmpty * empty);

    public void Moved(double time) => (moved, level) = (time, 1);

    public void Add(double time, Metrics figures, bool isEmpty)
    {
        var (step, figure) = (time - last, figures.Values.Values.FirstOrDefault(double.NaN));
        last = time;
        if (!double.IsFinite(step + figure) || time - moved < Lingering - Memory)
            return;
        level = double.Lerp(level, figure, 1 - Math.Exp(-step / Memory));
        if (isEmpty && time - moved > Lingering)
            empty = double.Lerp(empty, figure, 1 - Math.Exp(-step / EmptyMemory));
    }
}
