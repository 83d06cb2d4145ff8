using MathNet.Numerics.Distributions;
using Wavegraph.Scenes;

namespace Wavegraph.Simulation.Playing;

/// <summary>The point clouds of a world, drawn from a statistical model: no waves are traced.</summary>
internal sealed class RadarScans(World world, PointCloud cloud)
{
    // The deviations of a point's height in metres, and of its radial speed in metres a second.
    private const double HeightSpread = 0.4,
        SpeedSpread = 0.3;

    private readonly Random random = world.RandomFor(nameof(PointCloud));

    public Feed<Detections> Feed() => new((StreamHeader.Empty with { Rate = world.Rate }).WithPart(world.Site), Scans());

    private IEnumerable<Timed<Detections>> Scans()
    {
        Point3 Anywhere() => world.Anywhere(random) is var (x, y) ? new(x, y, world.Site.TargetHeight) : default;
        for (long index = 0; index / world.Rate < world.Scene.Seconds; index++)
        {
            var points = new List<Detection>();
            foreach (var walk in world.Walks)
            {
                if (walk.At(index / world.Rate) is not { } pose || random.NextDouble() < cloud.MissChance)
                    continue;
                for (var left = Draw(cloud.PointsPerPerson); left > 0; left--)
                    points.Add(Near(pose.Position, cloud.Spread, pose.Speed * pose.Heading));
            }

            for (var left = Draw(cloud.Clutter); left > 0; left--)
                points.Add(Near(Anywhere(), 0, default));
            yield return new(index / world.Rate, new(points));
        }
    }

    private int Draw(double mean) => mean > 0 ? Poisson.Sample(random, mean) : 0;

    private Detection Near(Point3 centre, double spread, Point3 velocity)
    {
        var at =
            centre + new Point3(Normal.Sample(random, 0, spread), Normal.Sample(random, 0, spread), Normal.Sample(random, 0, HeightSpread));
        var ray = at - world.Site.Receivers[0];
        return new(at.X, at.Y, at.Z, 1, Normal.Sample(random, velocity.Dot(ray) / ray.Length(), SpeedSpread));
    }
}
