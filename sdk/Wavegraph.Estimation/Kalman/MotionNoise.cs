namespace Wavegraph.Estimation;

/// <summary>What one step adds to the covariance of position and velocity, along each axis alike.</summary>
public readonly record struct MotionNoise(double Position, double Cross, double Velocity)
{
    /// <summary>White acceleration with this density in m²/s³. Two steps add up to one of twice the length.</summary>
    public static MotionNoise WhiteAcceleration(double density, double seconds) =>
        new(density * seconds * seconds * seconds / 3, density * seconds * seconds / 2, density * seconds);

    /// <summary>One change of velocity at the step's start, with this deviation in m/s.</summary>
    public static MotionNoise VelocityKick(double deviation, double seconds) =>
        new(deviation * deviation * seconds * seconds, deviation * deviation * seconds, deviation * deviation);
}
