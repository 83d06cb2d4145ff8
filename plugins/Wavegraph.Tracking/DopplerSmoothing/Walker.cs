using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>A normal distribution over x, y, vx and vy, small enough to be part of a particle.</summary>
internal struct Walker(Vector4 mean, Matrix4x4 covariance)
{
    // In metres. Which part of the body gives the echo is unknown, and no number of spectra averages that out.
    private const double SharedError = 0.05;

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

    public static Walker Of(in PlanarGaussian state)
    {
        static Vector4 Row(double a, double b, double c, double d) => new((float)a, (float)b, (float)c, (float)d);
        var (p, c, v) = (state.Position, state.Cross, state.Velocity);
        return new(
            Row(state.X, state.Y, state.Vx, state.Vy),
            Matrix4x4.Create(
                Row(p.Xx, p.Xy, c.Xx, c.Xy),
                Row(p.Yx, p.Yy, c.Yx, c.Yy),
                Row(c.Xx, c.Yx, v.Xx, v.Xy),
                Row(c.Xy, c.Yy, v.Yx, v.Yy)
            )
        );
    }

    public readonly PlanarGaussian ToGaussian()
    {
        var m = Covariance;
        return new(
            Mean.X,
            Mean.Y,
            Mean.Z,
            Mean.W,
            new(m.M11, m.M12, m.M21, m.M22),
            new(m.M13, m.M14, m.M23, m.M24),
            new(m.M33, m.M34, m.M43, m.M44)
        );
    }

    public readonly Track ToTrack(int id) => ToGaussian().ToTrack(id).Widened(SharedError);
}
