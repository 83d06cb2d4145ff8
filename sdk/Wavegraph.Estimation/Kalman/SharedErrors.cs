namespace Wavegraph.Estimation;

/// <summary>
/// A filter takes its measurements' errors to be independent, and so claims to average them away. A part of them lasts: the echo comes
/// from one side of a body, or an antenna is misplaced. A track's covariance must hold that too.
/// </summary>
public static class SharedErrors
{
    /// <summary>The share of a detection's deviation that successive ones have in common.</summary>
    public const double OfDetections = 0.4;

    /// <summary>The track with an independent error of this deviation along each axis added to its covariance.</summary>
    public static Track Widened(this Track track, double deviation) =>
        track.Covariance is var (xx, xy, yy)
            ? track with
            {
                Covariance = new(xx + deviation * deviation, xy, yy + deviation * deviation),
            }
            : track;
}
