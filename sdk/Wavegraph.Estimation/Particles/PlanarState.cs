using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Estimation;

/// <summary>The first four dimensions of every filter that follows something across the floor.</summary>
public static class PlanarState
{
    /// <summary>A dimension: the place in metres, or the velocity in metres a second.</summary>
    public const int X = 0,
        Y = 1,
        Vx = 2,
        Vy = 3;

    /// <summary>How many these are.</summary>
    public const int Dimensions = 4;

    // Enough to show a cloud's shape.
    private const int ShownParticles = 300;

    /// <summary>Every particle's place and velocity, for <see cref="Evidence"/> to judge.</summary>
    public static States States(this ParticleCloud cloud) => new(cloud[X], cloud[Y], cloud[Vx], cloud[Vy]);

    /// <summary>Moves every particle at its own velocity.</summary>
    public static void Coast(this ParticleCloud cloud, double seconds)
    {
        cloud.Advance(X, Vx, seconds);
        cloud.Advance(Y, Vy, seconds);
    }

    /// <summary>Makes the particles outside an area a million times less likely.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Confine(this ParticleCloud cloud, Area area)
    {
        if (Simd.IsWide)
            Confine<Sixteen>(cloud, area);
        else
            Confine<Eight>(cloud, area);
    }

    /// <summary>The weighted mean, with the covariance of the position.</summary>
    public static Track Estimate(this WeighedParticles particles, int id)
    {
        var (x, y) = (particles.Mean(X), particles.Mean(Y));
        var spread = particles.Covariance(x, y);
        return new(id, x, y, particles.Mean(Vx), particles.Mean(Vy)) { Covariance = new(spread[X, X], spread[X, Y], spread[Y, Y]) };
    }

    /// <summary>An even sample of a resampled cloud, to look at.</summary>
    public static Detections Sample(this ParticleCloud cloud)
    {
        var points = new Detection[Math.Min(ShownParticles, cloud.Count)];
        for (var i = 0; i < points.Length; i++)
        {
            var particle = (int)((long)i * cloud.Count / points.Length);
            points[i] = new(cloud[X][particle], cloud[Y][particle]);
        }

        return new(points);
    }

    [MethodImpl(Simd.Hot)]
    private static void Confine<T>(ParticleCloud cloud, Area area)
        where T : unmanaged, ILanes<T>
    {
        Span<T> x = Simd.Vectors<T>(cloud[X]),
            y = Simd.Vectors<T>(cloud[Y]),
            scores = Simd.Vectors<T>(cloud.LogLikelihoods);
        T centreX = (float)area.Centre.X,
            centreY = (float)area.Centre.Y,
            reachX = (float)area.Width / 2,
            reachY = (float)area.Depth / 2,
            penalty = MathF.Log(1e-6f);
        for (var i = 0; i < scores.Length; i++)
            scores[i] += penalty & ((T.Abs(x[i] - centreX) > reachX) | (T.Abs(y[i] - centreY) > reachY));
    }
}
