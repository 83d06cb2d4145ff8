namespace Wavegraph.Tracking.Doppler;

/// <summary>
/// Follows the middle of each link's lines. No one can walk far in a room without moving theirs, and slowly. A fan's stays, and
/// that of the hump which lost packets leave only trembles.
/// </summary>
/// <param name="links">How many there are.</param>
/// <param name="rates">Each cell's rate of change of a path, in metres a second.</param>
internal sealed class LineWatch(int links, double[] rates)
{
    // In seconds.
    private const double Memory = 4;

    // The middles wander if they share this much of their variance with the earlier ones, and so many square metres a second.
    private const double LeastShare = 0.25,
        LeastWander = 0.005;

    private readonly double[] means = new double[links];
    private double watched,
        shared,
        variance;

    public void Forget() => watched = 0;

    /// <summary>Takes the log power of each link's cells, now and half a second ago, and says whether the middles have wandered lately.</summary>
    public bool Wander(float[] shape, float[] earlier, double seconds)
    {
        var (renewal, products, squares) = (seconds > 0 ? seconds / Math.Min(watched += seconds, Math.Max(Memory, seconds)) : 0, 0.0, 0.0);
        for (var link = 0; link < links; link++)
        {
            var (now, before) = (Middle(shape, link), Middle(earlier, link));
            if (!double.IsFinite(now + before))
                continue;
            means[link] = double.Lerp(means[link], (now + before) / 2, renewal);
            (products, squares) = (products + (now - means[link]) * (before - means[link]), squares + Math.Pow(now - means[link], 2));
        }

        (shared, variance) = (double.Lerp(shared, products / links, renewal), double.Lerp(variance, squares / links, renewal));
        return shared > Math.Max(LeastShare * variance, LeastWander);
    }

    private double Middle(float[] shape, int link)
    {
        var (total, sum) = (0.0, 0.0);
        for (var cell = 0; cell < rates.Length; cell++)
        {
            var power = MathF.Exp(shape[link * rates.Length + cell]);
            (total, sum) = (total + power, sum + power * rates[cell]);
        }

        return sum / total;
    }
}
