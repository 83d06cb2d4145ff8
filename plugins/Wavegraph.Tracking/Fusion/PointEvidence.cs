using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wavegraph.Estimation;
using Wavegraph.Numerics;

namespace Wavegraph.Tracking.Fusion;

/// <summary>Gives the evidence of a scan's points: the target is near one of them, or all of them are false.</summary>
/// <remarks>Each point counts by its weight, with its own covariance and velocity where it has them. A point with no Doppler counts as moving.</remarks>
[Node("evidence.points", Prompt = true, Converts = true), Needs(Facts.OnTheFloor)]
public sealed class PointEvidence : Transform<Detections, Evidence>
{
    // In metres a second.
    private const double Still = 0.05;

    /// <summary>The deviation of a point along each axis, where it has no covariance of its own.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 1000)]
    public double MeasurementNoise { get; init; } = 0.15;

    /// <summary>The deviation of a point's velocity along each axis, where it has one.</summary>
    [Parameter(Unit = "m/s", Min = 0.0001, Max = 1000)]
    public double VelocityMeasurementNoise { get; init; } = 0.3;

    /// <summary>The likelihood far from every point, where that on a lone point is 1. It keeps a false point from pulling.</summary>
    [Parameter(Min = 1e-30, Max = 1)]
    public double Floor { get; init; } = 0.001;

    protected override StreamHeader Open(StreamHeader input) => input with { Axes = [] };

    protected override void Process(Detections message, Output<Evidence> output)
    {
        var usual = new Covariance(MeasurementNoise * MeasurementNoise, 0, MeasurementNoise * MeasurementNoise);
        Detection[] points =
        [
            .. from point in message.Items
            where point.Weight > 0 && float.IsFinite((float)(point.X * point.X + point.Y * point.Y + point.Weight))
            select Matrix2.Of(point.Covariance) is null ? point with { Covariance = usual } : point,
        ];
        output.Send(
            points.Length == 0
                ? Evidence.Nothing
                : new Mixture(points, (float)VelocityMeasurementNoise, (float)Floor)
                {
                    SawMotion = Array.Exists(points, point =>
                        !(Math.Abs(point.Velocity is var (vx, vy) ? double.Hypot(vx, vy) : point.Doppler) < Still)
                    ),
                    UsesVelocity = Array.Exists(points, point => point.Velocity is not null),
                }
        );
    }

    private sealed class Mixture(Detection[] points, float velocityNoise, float floor) : Evidence
    {
        private const int AtOnce = 512;

        private readonly double total = points.Sum(point => point.Weight);

        public override IReadOnlyList<Detection> Peaks => points;

        public override long Bytes => 64 + 128L * points.Length;

        [MethodImpl(Simd.Hot)]
        public override void AddTo(States states, Span<float> sums)
        {
            Span<float> block = stackalloc float[AtOnce];
            for (var start = 0; start < states.Count; start += AtOnce)
            {
                var densities = block[..Math.Min(AtOnce, states.Count - start)];
                densities.Fill(floor);
                foreach (var point in points)
                    Add(point, states.Slice(start, densities.Length), Simd.Vectors(densities));
                var (logs, values) = (start / Simd.Lanes, densities.Length / Simd.Lanes);
                for (var i = 0; i < values; i++)
                    Simd.Vectors(sums)[logs + i] += Simd.Log(Simd.Vectors(densities)[i]);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Add(Detection point, States states, Span<Vector256<float>> densities)
        {
            var precision = Matrix2.Of(point.Covariance)!.Value.Inverse();
            var (xx, xy, yy, share) = (
                (float)(-precision.Xx / 2),
                (float)-precision.Xy,
                (float)(-precision.Yy / 2),
                (float)(point.Weight / total)
            );
            var ((vx, vy), speeds) = (point.Velocity ?? (0, 0), point.Velocity is null ? 0 : -0.5f / (velocityNoise * velocityNoise));
            for (var i = 0; i < densities.Length; i++)
            {
                var (x, y) = (
                    Simd.Vectors(states.X)[i] - Vector256.Create((float)point.X),
                    Simd.Vectors(states.Y)[i] - Vector256.Create((float)point.Y)
                );
                var (u, v) = (
                    Simd.Vectors(states.Vx)[i] - Vector256.Create((float)vx),
                    Simd.Vectors(states.Vy)[i] - Vector256.Create((float)vy)
                );
                densities[i] += Simd.ExpOfNegative(x * (x * xx + y * xy) + y * y * yy + (u * u + v * v) * speeds) * share;
            }
        }
    }
}
