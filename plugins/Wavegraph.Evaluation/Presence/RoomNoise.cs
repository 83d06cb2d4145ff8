namespace Wavegraph.Evaluation.Presence;

/// <summary>The least that a link's score has been for a quarter of an hour. No one moves for so long without a rest, but a fan does.</summary>
internal sealed class RoomNoise
{
    private const int Minutes = 15;

    // Motion must exceed the room's own score by this factor. Scores are first averaged, each with this share.
    private const double Margin = 1.5,
        Renewal = 0.1;

    private readonly double[] least = new double[Minutes];
    private double smoothed;
    private long minute = long.MinValue;

    /// <summary>Learns from a score, and gives it as a share of what counts as motion here.</summary>
    public double Weigh(double time, double score)
    {
        smoothed = double.Lerp(smoothed, score, Renewal);
        var now = (long)(Math.Abs(time) / 60);
        ref var current = ref least[now % Minutes];
        (current, minute) = (now == minute ? Math.Min(current, smoothed) : smoothed, now);
        return score / Math.Max(1, Margin * least.Min());
    }
}
