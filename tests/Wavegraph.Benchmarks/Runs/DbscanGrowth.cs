using System.Diagnostics;
using MathNet.Numerics.Distributions;
using Wavegraph.Localization.Clustering;

namespace Wavegraph.Benchmarks.Runs;

/// <summary>DBSCAN on 10,000 and 100,000 points, a fifth of them clutter: with ten times the floor, and with ten times the density.</summary>
public sealed class DbscanGrowth : IWholeRun
{
    private const int Few = 10_000,
        Many = 100_000,
        People = 100;

    // Linear growth is 10 times, and comparing every pair 100.
    private const double AboutLinear = 15;

    public IEnumerable<Figure> Measure()
    {
        var (few, wider, denser) = (Milliseconds(Few, People), Milliseconds(Many, 10 * People), Milliseconds(Many, People));
        yield return new($"{Few} points", few, "ms");
        yield return new($"{Many} points on ten times the floor", wider / few, "times as long", Most: AboutLinear);
        yield return new($"{Many} points on the same floor", denser / few, "times as long", Most: AboutLinear);
    }

    private static double Milliseconds(int count, int people)
    {
        var (random, side, dbscan, labels) = (new Random(1), 3 * Math.Sqrt(people), new Dbscan(0.3) { MinPoints = 20 }, new int[count]);
        Detection Anywhere() => new(side * random.NextDouble(), side * random.NextDouble());
        Detection Near(Detection centre) => new(Normal.Sample(random, centre.X, 0.15), Normal.Sample(random, centre.Y, 0.15));

        // Each scan is new, so that the processor cannot learn its branches.
        return Enumerable
            .Range(0, 30)
            .Min(_ =>
            {
                Detection[] centres = [.. Enumerable.Range(0, people).Select(_ => Anywhere())];
                Detection[] points =
                [
                    .. Enumerable.Range(0, count).Select(i => i % 5 == 0 ? Anywhere() : Near(centres[random.Next(people)])),
                ];
                var began = Stopwatch.GetTimestamp();
                dbscan.Label(points, labels);
                return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
            });
    }
}
