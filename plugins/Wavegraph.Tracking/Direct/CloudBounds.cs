using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Direct;

/// <summary>A box about the particles' places and a circle about their velocities, which bound what any anchor can measure of them.</summary>
internal sealed record CloudBounds(Interval X, Interval Y, Interval Z, double Vx, double Vy, double Spread)
{
    [MethodImpl(Simd.Hot)]
    public static CloudBounds Of<T>(ParticleCloud cloud)
        where T : unmanaged, ILanes<T>
    {
        var (vx, vy) = ((float)Interval.Around<T>(cloud[PlanarState.Vx]).Middle, (float)Interval.Around<T>(cloud[PlanarState.Vy]).Middle);
        Span<T> east = Simd.Vectors<T>(cloud[PlanarState.Vx]),
            north = Simd.Vectors<T>(cloud[PlanarState.Vy]);
        T most = default;
        for (var i = 0; i < east.Length; i++)
            most = T.Max(most, T.Fma(east[i] - vx, east[i] - vx, (north[i] - vy) * (north[i] - vy)));
        return new(
            Interval.Around<T>(cloud[PlanarState.X]),
            Interval.Around<T>(cloud[PlanarState.Y]),
            Interval.Around<T>(cloud[DirectState.Z]),
            vx,
            vy,
            Math.Sqrt(-Simd.Least(-most))
        );
    }

    /// <summary>Between what the ranges and the closing speeds lie.</summary>
    public (Interval Range, Interval Speed) SeenFrom(Point3 anchor)
    {
        var (dx, dy, dz) = (anchor.X - X, anchor.Y - Y, anchor.Z - Z);
        var (nearest, farthest) = (
            new Point3(dx.LeastSize, dy.LeastSize, dz.LeastSize).DistanceTo(default),
            new Point3(dx.GreatestSize, dy.GreatestSize, dz.GreatestSize).DistanceTo(default)
        );
        var (closing, fastest) = (dx * Vx + dy * Vy, double.Hypot(Vx, Vy));
        double Speed(double product, double range) => Math.Clamp(product / Math.Max(range, double.Epsilon), -fastest, fastest);
        return (
            new(nearest, farthest),
            new(
                Speed(closing.Low, closing.Low < 0 ? nearest : farthest) - Spread,
                Speed(closing.High, closing.High > 0 ? nearest : farthest) + Spread
            )
        );
    }
}
