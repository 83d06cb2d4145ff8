using System.Numerics;
using System.Runtime.Intrinsics;

namespace Wavegraph.Localization.Walkers;

/// <summary>The places and velocities of eight walkers. One walker is a <see cref="Vector4"/> of the same four numbers.</summary>
internal readonly record struct EightWalkers(Vector256<float> X, Vector256<float> Y, Vector256<float> Vx, Vector256<float> Vy)
{
    public EightWalkers(Vector4 walker)
        : this(Vector256.Create(walker.X), Vector256.Create(walker.Y), Vector256.Create(walker.Z), Vector256.Create(walker.W)) { }

    /// <summary>A walker's neighbours: one step down and one up in each of its four numbers.</summary>
    public static EightWalkers Around(Vector4 walker, Vector4 step) =>
        new(
            Vector256.Create(walker.X) + step.X * Vector256.Create(-1f, 1, 0, 0, 0, 0, 0, 0),
            Vector256.Create(walker.Y) + step.Y * Vector256.Create(0f, 0, -1, 1, 0, 0, 0, 0),
            Vector256.Create(walker.Z) + step.Z * Vector256.Create(0f, 0, 0, 0, -1, 1, 0, 0),
            Vector256.Create(walker.W) + step.W * Vector256.Create(0f, 0, 0, 0, 0, 0, -1, 1)
        );

    public Vector4 this[int lane] => new(X[lane], Y[lane], Vx[lane], Vy[lane]);
}
