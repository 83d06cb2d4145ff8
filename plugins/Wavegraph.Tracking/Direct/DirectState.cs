using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Direct;

/// <summary>What direct positioning adds to the planar state: the transmitter's height and the variance of the noise.</summary>
internal static class DirectState
{
    public const int Z = PlanarState.Dimensions,
        Variance = Z + 1,
        Dimensions = Variance + 1;

    /// <summary>The mean power to which each window is scaled, which gives the variance its unit.</summary>
    public const float WindowPower = 100;

    public const float LeastVariance = 1;
}
