using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Algorithms.Numerics;

namespace Wavegraph.Tracking.Doppler;

/// <summary>A normal distribution over x, y, vx and vy, small enough to be part of a particle.</summary>
internal struct Walker(Vector4 mean, Matrix4x4 covariance)
{
    public Vector4 Mean = mean;
    public Matrix4x4 Covariance = covariance;

    public static Matrix4x4 Diagonal(float position, float velocity) =>
        new(position, 0, 0, 0, 0, position, 0, 0, 0, 0, velocity, 0, 0, 0, 0, velocity);

    /// <summary>The variance of the state's product with a gradient.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly float Variance(Vector4 gradient) => Vector4.Dot(Vector4.Transform(gradient, Covariance), gradient);

    /// <summary>The Kalman update by one number, given its distance from the prediction and the inverse variance of its noise.</summary>
    [MethodImpl(Simd.Inline)]
    public void Update(Vector4 gradient, float surprise, float precision)
    {
        var across = Vector4.Transform(gradient, Covariance);
        var gain = across * (precision / (1 + precision * Vector4.Dot(across, gradient)));
        Mean += gain * surprise;
        Covariance -= Matrix4x4.Create(across * gain.X, across * gain.Y, across * gain.Z, across * gain.W);
    }

    public readonly Track ToTrack(int id) =>
        new(id, Mean.X, Mean.Y, Mean.Z, Mean.W) { Covariance = new(Covariance.M11, Covariance.M12, Covariance.M22) };
}
