using System.Runtime.InteropServices;

namespace Wavegraph.Localization.Clustering;

/// <summary>Gives the centroid of each dense group of points on the floor, and drops points that stand alone.</summary>
/// <remarks>
/// DBSCAN (Ester et al.) over the latest scans, stamped with their centre. A centroid is the plain mean of its points, height and
/// Doppler included, and weighs their sum. People whose points come within the radius of each other become one cluster.
/// </remarks>
[Node("localization.dbscan")]
public sealed class DensityClusters : Transform<Detections, Detections>
{
    // A fitted core: its share of the usual number of points, its bounds, and the scans over which that number is averaged.
    private const double Share = 0.2;
    private const int Fewest = 3,
        Most = 20,
        Memory = 30;

    private readonly Queue<Timed<Detections>> scans = new();
    private readonly List<Detection> pool = [];
    private Dbscan dbscan = null!;
    private int[] labels = [];
    private double usual;
    private int seen;
    private bool hasPoints,
        hasClusters;

    /// <summary>The distance within which points are neighbours.</summary>
    [Parameter(Unit = "m", Min = 0.001, Max = 1000)]
    public double Radius { get; init; } = 0.35;

    /// <summary>How many neighbours, itself included, make a point the core of a cluster. 1 keeps every point. With 0, a fifth of a usual scan, from 3 to 20.</summary>
    [Parameter(Min = 0)]
    public int MinPoints { get; init; } = 5;

    /// <summary>How many scans are pooled, for a sensor that gives few points in each.</summary>
    [Parameter(Unit = "scans", Min = 1, Max = 10_000)]
    public int Window { get; init; } = 1;

    protected override StreamHeader Open(StreamHeader input)
    {
        dbscan = new(Radius) { MinPoints = MinPoints };
        return input;
    }

    protected override void Process(Detections message, Output<Detections> output)
    {
        hasPoints |= message.Items.Count > 0;
        scans.Enqueue(new(Time, message));
        if (scans.Count < Window)
            return;
        pool.Clear();
        foreach (var scan in scans)
            pool.AddRange(scan.Value.Items);
        pool.RemoveAll(point => !double.IsFinite(point.Weight));
        if (labels.Length < pool.Count)
            labels = new int[pool.Capacity];
        if (MinPoints == 0 && pool.Count > 0)
        {
            usual += (pool.Count - usual) / (seen = Math.Min(seen + 1, Memory));
            dbscan.MinPoints = Math.Clamp((int)Math.Round(Share * usual), Fewest, Most);
        }

        var clusters = dbscan.Label(CollectionsMarshal.AsSpan(pool), labels.AsSpan(0, pool.Count));
        hasClusters |= clusters > 0;
        output.Send(new(Centroids(clusters)), (scans.Dequeue().Time + Time) / 2);
    }

    protected override void Advance(double time) => Out.Advance(((scans.TryPeek(out var oldest) ? oldest.Time : time) + time) / 2);

    protected override void Finish()
    {
        if (hasPoints && !hasClusters)
        {
            Context.Warn(
                $"No {dbscan.MinPoints} points ever lay within {Radius} m of one, so there is no cluster. If someone was there, check that the "
                    + "points are in metres, lower 'minPoints', or pool more scans with 'window'."
            );
        }
    }

    private Detection[] Centroids(int clusters)
    {
        var (sums, counts) = (new Detection[clusters], new int[clusters]);
        for (var i = 0; i < pool.Count; i++)
        {
            if (labels[i] == Dbscan.Noise)
                continue;
            var (sum, point) = (sums[labels[i]], pool[i]);
            sums[labels[i]] = new(
                sum.X + point.X,
                sum.Y + point.Y,
                sum.Z + point.Z,
                sum.Weight + point.Weight,
                sum.Doppler + point.Doppler
            );
            counts[labels[i]]++;
        }

        for (var i = 0; i < clusters; i++)
            sums[i] = new(sums[i].X / counts[i], sums[i].Y / counts[i], sums[i].Z / counts[i], sums[i].Weight, sums[i].Doppler / counts[i]);
        return sums;
    }
}
