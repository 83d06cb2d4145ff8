using Wavegraph.Algorithms.DelayDoppler;
using Wavegraph.Algorithms.Numerics;
using Wavegraph.Algorithms.Particles;

namespace Wavegraph.Tracking.Direct;

/// <summary>The share of a window's energy that each particle's direct paths to some of the anchors explain.</summary>
internal sealed class AnchorShares(DelayDopplerMap map, (int Link, Point3 Place)[] anchors)
{
    private readonly AnchorPatch patch = new(map);

    /// <summary>What the last <see cref="Sum"/> found.</summary>
    public AlignedFloats Explained { get; private set; }

    public void Sum<T>(ParticleCloud cloud, CloudBounds bounds)
        where T : unmanaged, ILanes<T>
    {
        if (Explained.Length != cloud.LogLikelihoods.Length)
            Explained = new(cloud.LogLikelihoods.Length);
        Explained.Span.Clear();
        foreach (var (link, place) in anchors)
        {
            var (ranges, speeds) = bounds.SeenFrom(place);
            patch.Cover(link, ranges, speeds);
            patch.AddShares(cloud, place, Explained.Vectors<T>());
        }
    }
}
