using Wavegraph.Estimation;
using Wavegraph.Numerics;
using Wavegraph.Tracking.Direct;

namespace Wavegraph.Tests.Tracking;

public class CloudBoundsTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    [InlineData(10)]
    public void Every_particle_lies_within_them_even_for_an_anchor_inside_the_cloud(double spread)
    {
        var random = new Random(1);
        for (var trial = 0; trial < 50; trial++)
        {
            var cloud = new ParticleCloud(200, DirectState.Dimensions, (ulong)trial);
            for (var dimension = 0; dimension < cloud.Dimensions; dimension++)
                cloud.Scatter(dimension, 4 * random.NextDouble() - 2, dimension is PlanarState.Vx or PlanarState.Vy ? 0.1 : spread);
            var anchor = new Point3(10 * random.NextDouble() - 5, 10 * random.NextDouble() - 5, 4 * random.NextDouble());

            var (ranges, speeds) = CloudBounds.Of<Eight>(cloud).SeenFrom(anchor);

            for (var i = 0; i < cloud.Count; i++)
            {
                var ray = anchor - new Point3(cloud[PlanarState.X][i], cloud[PlanarState.Y][i], cloud[DirectState.Z][i]);
                var speed = ray.Dot(new(cloud[PlanarState.Vx][i], cloud[PlanarState.Vy][i], 0)) / ray.Length();
                Assert.InRange(ray.Length(), ranges.Low - 1e-6, ranges.High + 1e-6);
                Assert.InRange(speed, speeds.Low - 1e-6, speeds.High + 1e-6);
            }
        }
    }
}
