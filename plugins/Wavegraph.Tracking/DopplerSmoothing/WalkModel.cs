using System.Numerics;
using System.Runtime.CompilerServices;
using Wavegraph.Numerics;
using Wavegraph.Tracking.Doppler;

namespace Wavegraph.Tracking.DopplerSmoothing;

/// <summary>How a person moves within a site, and how fast that shortens each link's path.</summary>
internal sealed class WalkModel(Site site, float agility, float bodyRadius, float margin = 0, float clearance = 0)
{
    // How far the echo's place wanders over the body, in metres in a second.
    private const float Drift = 0.04f;

    // People turn more readily than they change speed: the variance along the heading, as a share of that across it.
    private const float Along = 0.4f;

    // The deviation of each part of the velocity in the long run, in metres a second.
    private const float Pace = 1;

    // How soft the area's edge is, in metres.
    private const float Edge = 0.1f;

    // What it costs a history to be in the margin, in nats a second.
    private const float Outdoors = 2;

    // An echo grows no stronger within about half a metre of an antenna. In square metres.
    private const float Nearest = 0.25f;

    // Keeps directions finite on top of an antenna and on the line between two, in square metres and as a pure number.
    private const float Softening = 0.01f;

    private readonly (bool HasSource, End From, End To)[] ends =
    [
        .. site.Links.Select(link =>
            (
                link.Transmitter is not null,
                link.Transmitter is { } from ? Relative(site.Transmitters[from], site) : default,
                Relative(site.Receivers[link.Receiver], site)
            )
        ),
    ];

    private readonly Clearance walls = new(site.Area, clearance);

    public Area Area => site.Area;

    public float Margin => margin;

    public int Links => ends.Length;

    /// <summary>The matrix that moves a state, as a row, on by some time. Velocity fades just enough to keep to a walking pace.</summary>
    public Matrix4x4 Motion(float seconds)
    {
        var kept = MathF.Exp(-seconds * agility * agility / (2 * Pace * Pace));
        var moved = seconds * (1 + kept) / 2;
        return new(1, 0, 0, 0, 0, 1, 0, 0, moved, 0, kept, 0, 0, moved, 0, kept);
    }

    /// <summary>Moves a walker on, with the heading of a guide.</summary>
    [MethodImpl(Simd.Hot)]
    public void Predict(ref Walker walker, in Matrix4x4 motion, float seconds, Vector4 guide)
    {
        var (vx, vy) = (guide.Z, guide.W);
        var steady = (1 - Along) / (vx * vx + vy * vy + 0.1f);
        var noise = agility * agility * seconds;
        var (xx, xy, yy) = (noise * (1 - steady * vx * vx), -noise * steady * vx * vy, noise * (1 - steady * vy * vy));
        var (half, third, drift) = (seconds / 2, seconds * seconds / 3, Drift * Drift * seconds);
        var (alongX, alongY) = (new Vector4(xx, xy, xx, xy), new Vector4(xy, yy, xy, yy));
        var (ofPosition, ofVelocity) = (new Vector4(third, third, half, half), new Vector4(half, half, 1, 1));
        var spread = Matrix4x4.Transpose(motion) * walker.Covariance * motion;
        walker.Mean = Vector4.Transform(walker.Mean, motion);
        walker.Covariance =
            (spread + Matrix4x4.Transpose(spread)) * 0.5f
            + Matrix4x4.Create(alongX * ofPosition, alongY * ofPosition, alongX * ofVelocity, alongY * ofVelocity)
            + Walker.Diagonal(drift, 0);
    }

    /// <summary>The log-likelihood of spending some seconds at a place. People are mostly inside the area.</summary>
    [MethodImpl(Simd.Inline)]
    public float Stay(Vector4 state, float seconds) => Area.Contains(state.X, state.Y) ? 0 : -Outdoors * seconds;

    /// <summary>Draws a walker back from beyond the margin round the area, and gives the log-likelihood of its being there.</summary>
    [MethodImpl(Simd.Hot)]
    public float Confine(ref Walker walker, Vector4 guide)
    {
        var inside = new Vector2(
            Math.Clamp(guide.X, (float)Area.MinX - margin, (float)Area.MaxX + margin),
            Math.Clamp(guide.Y, (float)Area.MinY - margin, (float)Area.MaxY + margin)
        );
        return Draw(ref walker, guide, inside, Edge * Edge);
    }

    /// <summary>Draws a walker gently away from the walls, for some seconds.</summary>
    [MethodImpl(Simd.Inline)]
    public void KeepClear(ref Walker walker, Vector4 guide, float seconds)
    {
        if (seconds > 0)
            Draw(ref walker, guide, guide.AsVector2() + walls.Inwards(guide.AsVector2()), 1 / (Clearance.Firmness * seconds));
    }

    /// <summary>How fast a link's path shortens, in metres a second, and the gradient of that by the state.</summary>
    [MethodImpl(Simd.Hot)]
    public float Closing(int link, Vector4 state, out Vector4 gradient)
    {
        var (x, y) = (state.X, state.Y);
        ref readonly var path = ref ends[link];
        if (path.HasSource)
        {
            // The echo comes from the side of the body that faces both ends.
            var (one, other) = (Towards(path.From, x, y), Towards(path.To, x, y));
            var (facingX, facingY) = (one.X + other.X, one.Y + other.Y);
            var scale = bodyRadius / MathF.Sqrt(facingX * facingX + facingY * facingY + Softening);
            (x, y) = (x + facingX * scale, y + facingY * scale);
        }

        var (byX, byY, byVx, byVy) = Leg(path.To, x, y, state.Z, state.W);
        if (path.HasSource)
        {
            var leg = Leg(path.From, x, y, state.Z, state.W);
            (byX, byY, byVx, byVy) = (byX + leg.ByX, byY + leg.ByY, byVx + leg.ByVx, byVy + leg.ByVy);
        }

        gradient = new(byX, byY, byVx, byVy);
        return byVx * state.Z + byVy * state.W;
    }

    /// <summary>How much weaker the echo of one walker's neighbour is, as in <see cref="Interferer"/>, by the bistatic radar equation.</summary>
    [MethodImpl(Simd.Inline)]
    public int Weaker(int link, Vector4 walker, Vector4 other)
    {
        var weaker = float.ConvertToIntegerNative<int>(MathF.Round(MathF.Log(Loss(link, other) / Loss(link, walker))));
        return Math.Clamp(weaker, -Interferer.MostWeaker, Interferer.MostWeaker);
    }

    [MethodImpl(Simd.Inline)]
    private float Loss(int link, Vector4 state)
    {
        ref readonly var path = ref ends[link];
        return (path.To.Squared(state.X, state.Y) + Nearest) * ((path.HasSource ? path.From.Squared(state.X, state.Y) : 0) + Nearest);
    }

    [MethodImpl(Simd.Inline)]
    private static float Draw(ref Walker walker, Vector4 guide, Vector2 towards, float variance)
    {
        var logLikelihood = 0f;
        for (var axis = 0; axis < 2; axis++)
        {
            if (towards[axis] == guide[axis])
                continue;
            var (gradient, beyond) = (axis == 0 ? Vector4.UnitX : Vector4.UnitY, towards[axis] - walker.Mean[axis]);
            logLikelihood -= beyond * beyond / (2 * (walker.Variance(gradient) + variance));
            walker.Update(gradient, beyond, 1 / variance);
        }

        return logLikelihood;
    }

    private static End Relative(Point3 point, Site site) => new((float)point.X, (float)point.Y, (float)(point.Z - site.TargetHeight));

    [MethodImpl(Simd.Inline)]
    private static (float X, float Y, float Nearness) Towards(in End end, float x, float y)
    {
        var nearness = 1 / MathF.Sqrt(end.Squared(x, y) + Softening);
        return ((end.X - x) * nearness, (end.Y - y) * nearness, nearness);
    }

    [MethodImpl(Simd.Inline)]
    private static (float ByX, float ByY, float ByVx, float ByVy) Leg(in End end, float x, float y, float vx, float vy)
    {
        var way = Towards(end, x, y);
        var closing = way.X * vx + way.Y * vy;
        return ((way.X * closing - vx) * way.Nearness, (way.Y * closing - vy) * way.Nearness, way.X, way.Y);
    }

    /// <summary>An antenna, with its height above the target. Plain numbers take a third of the time of Vector3's products.</summary>
    private readonly record struct End(float X, float Y, float Above)
    {
        [MethodImpl(Simd.Inline)]
        public float Squared(float x, float y) => (X - x) * (X - x) + (Y - y) * (Y - y) + Above * Above;
    }
}
