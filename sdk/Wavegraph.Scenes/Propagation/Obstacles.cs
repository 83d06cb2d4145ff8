using System.Runtime.CompilerServices;
using Wavegraph.Numerics;

namespace Wavegraph.Scenes;

/// <summary>A room's boxes, and any walls of its site. A box's loss grows with the length inside, so a shadow sets in smoothly at an edge.</summary>
internal sealed class Obstacles(IEnumerable<Obstacle> obstacles, Partitions? walls = null)
{
    private readonly Box[] boxes =
    [
        .. obstacles.Select(box => new Box(
            new(box.X.Min(), box.Y.Min(), 0),
            new(box.X.Max(), box.Y.Max(), box.Height),
            box.LossDbPerMetre,
            box.MostLossDb
        )),
    ];

    /// <summary>The amplitude that is left of a ray that runs straight from one place to a second, and on to a third.</summary>
    public double Passing(Point3 from, Point3 by, Point3 to) => Passing(from, by) * Passing(by, to);

    /// <summary>The amplitude that is left of a straight ray.</summary>
    [MethodImpl(Simd.Hot)]
    public double Passing(Point3 from, Point3 to)
    {
        var left = walls?.Passing(from, to) ?? 1;
        if (boxes.Length == 0)
            return left;
        var (ray, loss) = (to - from, 0.0);
        var (length, inverse) = (ray.Length(), new Point3(Inverse(ray.X), Inverse(ray.Y), Inverse(ray.Z)));
        foreach (var box in boxes)
        {
            // The stretch of the ray, as shares of its length, that lies between all three pairs of faces.
            var (enter, leave) = (0.0, 1.0);
            Clip((box.Low.X - from.X) * inverse.X, (box.High.X - from.X) * inverse.X, ref enter, ref leave);
            Clip((box.Low.Y - from.Y) * inverse.Y, (box.High.Y - from.Y) * inverse.Y, ref enter, ref leave);
            Clip((box.Low.Z - from.Z) * inverse.Z, (box.High.Z - from.Z) * inverse.Z, ref enter, ref leave);
            if (leave > enter)
                loss += Math.Min((leave - enter) * length * box.LossDbPerMetre, box.MostLossDb);
        }

        return loss == 0 ? left : left * double.Exp10(-loss / 20);
    }

    private static double Inverse(double step) => 1 / (Math.Abs(step) < 1e-12 ? 1e-12 : step);

    [MethodImpl(Simd.Inline)]
    private static void Clip(double one, double other, ref double enter, ref double leave) =>
        (enter, leave) = (double.MaxNative(enter, double.MinNative(one, other)), double.MinNative(leave, double.MaxNative(one, other)));

    private sealed record Box(Point3 Low, Point3 High, double LossDbPerMetre, double MostLossDb);
}
