using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Fusion;

/// <summary>Notices when a tracker of one target is shown several.</summary>
internal sealed class CompanyWatch
{
    // In metres. What lies further apart is two targets.
    private const double Apart = 0.8;

    // Another target has at least this share of the strongest one's weight.
    private const double LeastShare = 0.3;
    private const int FewestLooks = 3;

    private long looks,
        crowded;

    public void Look(IReadOnlyList<Detection> peaks)
    {
        var weights = HeaviestFirst
            .Groups(peaks, peak => (peak.X, peak.Y, peak.Weight), Apart)
            .ConvertAll(group => group.Sum(peak => peak.Weight));
        looks += weights.Count > 0 ? 1 : 0;
        crowded += weights.Count(weight => weight >= LeastShare * weights.Max()) > 1 ? 1 : 0;
    }

    /// <summary>Warns if there mostly were several, and says whether it did.</summary>
    public bool Tell(NodeContext context)
    {
        var isCrowded = looks >= FewestLooks && 2 * crowded > looks;
        if (isCrowded)
            context.Warn(
                "The evidence mostly shows several targets, and this tracker follows one. For several, give detections to tracking.kalman."
            );
        return isCrowded;
    }
}
