using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Doppler;

/// <summary>
/// Walls and what stands along them keep walkers from the edge of the area's rectangle. Weak links hardly notice if a whole path
/// shifts, and this settles it, with no pull on a path that keeps clear.
/// </summary>
internal sealed class Clearance(Area area, double metres)
{
    /// <summary>The inverse variance that a second within the edge's band adds, per square metre.</summary>
    public const float Firmness = 4;

    private readonly Vector2 centre = new((float)area.Centre.X, (float)area.Centre.Y),
        reach = Vector2.Max(new((float)(area.Width / 2 - metres), (float)(area.Depth / 2 - metres)), Vector2.Zero);

    /// <summary>The way from a place to the nearest one that is clear.</summary>
    [MethodImpl(Simd.Inline)]
    public Vector2 Inwards(Vector2 place) => metres > 0 ? Vector2.Clamp(place - centre, -reach, reach) - (place - centre) : default;

    /// <summary>Adds each particle's log-likelihood of spending some seconds at its place.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddTo(ParticleCloud cloud, double seconds)
    {
        Span<float> x = cloud[PlanarState.X],
            y = cloud[PlanarState.Y],
            logs = cloud.LogLikelihoods;
        for (var i = 0; metres > 0 && i < logs.Length; i++)
            logs[i] -= Firmness / 2 * (float)seconds * Inwards(new(x[i], y[i])).LengthSquared();
    }
}
