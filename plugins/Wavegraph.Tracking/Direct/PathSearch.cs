using MathNet.Numerics.Statistics;

namespace Wavegraph.Tracking.Direct;

/// <summary>
/// Fits a path from two starts, since a fit finds only what is near. A stiff start carries on through a stretch where the guide
/// followed an echo, and a supple one keeps sudden stops and turns. The better of the two in each stretch starts the last fit.
/// </summary>
internal sealed class PathSearch(DirectSmoother settings, Site site, AnchorBand band, double sliceSeconds)
{
    /// <summary>The slices over which an anchor's phase holds.</summary>
    public const int FullWidth = 20;

    // Velocities that differ by more than this share of what a full window resolves belong to different solutions.
    private const double Apart = 0.5;

    // An echo can explain as much as a blocked direct path, so the supple fit must explain this many times as much.
    private const double Margin = 1.5;

    private static readonly int[] Widths = [6, 6, 10, 10, 10, FullWidth, FullWidth];

    /// <param name="slices">Evenly timed.</param>
    /// <param name="start">The first slice's place, if an earlier fit saw what came before it.</param>
    public SplinePath Find(IReadOnlyList<Slice> slices, Point3? start)
    {
        PathFit Trace(Point3[] places, bool isStiff) => new PathFit(settings, site, band, slices, sliceSeconds).Trace(places, isStiff);

        // A tracker's velocities are much better than its places, which therefore say only where the whole shape lies.
        var guide = Integrate([.. slices.Select(slice => new Point3(slice.Guide.Vx, slice.Guide.Vy, 0))], i =>
            new(slices[i].Guide.X, slices[i].Guide.Y, 0)
        );
        if (settings.Passes == 0)
            return Trace(guide, isStiff: false).Path;
        var supple = Trace(guide, isStiff: false).Refine(Widths, start);
        var best = settings.Bridge
            ? Trace(Integrate(Choose(Trace(guide, isStiff: true).Refine(Widths, start), supple), supple.Path.Place), isStiff: false)
            : supple;
        return best.Refine(Enumerable.Repeat(FullWidth, settings.Passes), start).Path;
    }

    private Point3[] Choose(PathFit stiff, PathFit supple)
    {
        var velocities = new Point3[stiff.Evidence.Length];
        var tolerance = Apart * Math.Tau / band.Wavenumber / (FullWidth * sliceSeconds);
        for (int first = 0, end = 1; first < velocities.Length; first = end++)
        {
            while (end < velocities.Length && stiff.Path.Velocity(end).DistanceTo(supple.Path.Velocity(end)) > tolerance)
                end++;
            var chosen = supple.Evidence[first..end].Sum() > Margin * stiff.Evidence[first..end].Sum() ? supple : stiff;
            for (var slice = first; slice < end; slice++)
                velocities[slice] = chosen.Path.Velocity(slice);
        }

        return velocities;
    }

    /// <summary>The path with these velocities that lies over the later half of some places.</summary>
    private Point3[] Integrate(Point3[] velocities, Func<int, Point3> place)
    {
        var shape = new Point3[velocities.Length];
        for (var i = 1; i < shape.Length; i++)
            shape[i] = shape[i - 1] + sliceSeconds / 2 * (velocities[i - 1] + velocities[i]);
        Point3[] offsets = [.. shape.Select((at, i) => place(i) - at).Skip(shape.Length / 2)];
        var offset = new Point3(offsets.Select(step => step.X).Median(), offsets.Select(step => step.Y).Median(), 0);
        return Array.ConvertAll(shape, at => at + offset);
    }
}
