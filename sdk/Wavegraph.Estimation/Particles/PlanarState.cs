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

    // Log-likelihoods: beyond the margin, and within it.
    private const float Outside = -13.815511f,
        Near = -1.5f;

    /// <summary>Every particle's place and velocity, for <see cref="Evidence"/> to judge.</summary>
    public static States States(this ParticleCloud cloud) => new(cloud[X], cloud[Y], cloud[Vx], cloud[Vy]);

    /// <summary>Moves every particle at its own velocity.</summary>
    public static void Coast(this ParticleCloud cloud, double seconds)
    {
        cloud.Advance(X, Vx, seconds);
        cloud.Advance(Y, Vy, seconds);
    }

    /// <summary>Draws the places evenly over an area's rectangle, and the velocities about zero.</summary>
    public static void Spread(this ParticleCloud cloud, Area area, double speed)
    {
        cloud.Random.FillUniform(cloud[X], (float)area.MinX, (float)area.MaxX);
        cloud.Random.FillUniform(cloud[Y], (float)area.MinY, (float)area.MaxY);
        cloud.Scatter(Vx, 0, speed);
        cloud.Scatter(Vy, 0, speed);
    }

    /// <summary>Moves a share of the particles to the exits, evenly along them.</summary>
    public static void MoveTo(this ParticleCloud cloud, Exits exits, double share)
    {
        var count = (int)(share * cloud.Count);
        for (var i = 0; i < count; i++)
        {
            var place = exits.Along((i + 0.5) / count);
            (cloud[X][i], cloud[Y][i]) = ((float)place.X, (float)place.Y);
        }
    }

    /// <summary>Makes the particles that are over so many metres outside an area a million times less likely, and those nearer a little less.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Confine(this ParticleCloud cloud, Area area, double margin = 0)
    {
        if (area.Outline is not null)
            ConfineToOutline(cloud, area, margin);
        else if (Simd.IsWide)
            Confine<Sixteen>(cloud, area, (float)margin);
        else
            Confine<Eight>(cloud, area, (float)margin);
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

    private static void ConfineToOutline(ParticleCloud cloud, Area area, double margin)
    {
        Span<float> x = cloud[X],
            y = cloud[Y];
        for (var i = 0; i < cloud.Count; i++)
            cloud.LogLikelihoods[i] +=
                area.Contains(x[i], y[i]) ? 0
                : margin > 0 && area.Outline!.DistanceToEdge(x[i], y[i]) <= margin ? Near
                : Outside;
    }

    [MethodImpl(Simd.Hot)]
    private static void Confine<T>(ParticleCloud cloud, Area area, T margin)
        where T : unmanaged, ILanes<T>
    {
        Span<T> x = Simd.Vectors<T>(cloud[X]),
            y = Simd.Vectors<T>(cloud[Y]),
            scores = Simd.Vectors<T>(cloud.LogLikelihoods);
        T centreX = (float)area.Centre.X,
            centreY = (float)area.Centre.Y,
            reachX = (float)area.Width / 2,
            reachY = (float)area.Depth / 2,
            near = Near,
            far = Outside - Near;
        for (var i = 0; i < scores.Length; i++)
        {
            var beyond = T.Max(T.Abs(x[i] - centreX) - reachX, T.Abs(y[i] - centreY) - reachY);
            scores[i] += (near & (beyond > default(T))) + (far & (beyond > margin));
        }
    }
}
