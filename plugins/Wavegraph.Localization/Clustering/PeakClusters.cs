using Wavegraph.Estimation;

namespace Wavegraph.Localization.Clustering;

/// <summary>Gathers weighted points into one detection for each body.</summary>
/// <remarks>
/// The heaviest point takes all within a radius, and the detection is their weighted mean with their summed weight. The same is
/// then done with the points that are left. Bodies that are closer than the radius become one.
/// </remarks>
[Node("localization.peak-clusters", Prompt = true)]
public sealed class PeakClusters : Transform<Detections, Detections>
{
    /// <summary>How far from its heaviest point a cluster reaches.</summary>
    [Parameter(Unit = "m", Min = 0, Max = 1000)]
    public double Radius { get; init; } = 0.7;

    /// <summary>A cluster this much weaker than the strongest of its scan is dropped.</summary>
    [Parameter(Unit = "dB", Min = 0, Max = 300)]
    public double DynamicRange { get; init; } = 10;

    protected override void Process(Detections message, Output<Detections> output)
    {
        var weighted = message.Items.Where(point => point.Weight > 0 && double.IsFinite(point.Weight * (point.X + point.Y)));
        var clusters = HeaviestFirst.Groups(weighted, point => (point.X, point.Y, point.Weight), Radius).ConvertAll(Mean);
        var floor = clusters.Count > 0 ? clusters.Max(cluster => cluster.Weight) * Math.Pow(10, -DynamicRange / 10) : 0;
        output.Send(new(clusters.FindAll(cluster => cluster.Weight >= floor)));
    }

    private static Detection Mean(List<Detection> points)
    {
        var (x, y, z, doppler, weight) = (0.0, 0.0, 0.0, 0.0, 0.0);
        foreach (var point in points)
        {
            (x, y, z) = (x + point.Weight * point.X, y + point.Weight * point.Y, z + point.Weight * point.Z);
            (doppler, weight) = (doppler + point.Weight * point.Doppler, weight + point.Weight);
        }

        return new(x / weight, y / weight, z / weight, weight, doppler / weight);
    }
}
