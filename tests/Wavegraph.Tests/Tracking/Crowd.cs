using MathNet.Numerics.Distributions;

namespace Wavegraph.Tests.Tracking;

/// <summary>People who each walk a circle of their own, seen ten times a second with noise, misses and as many false points as people.</summary>
public static class Crowd
{
    public const double Rate = 10;

    private const int PerRow = 20;
    private const double Pitch = 7,
        Radius = 2.5,
        Noise = 0.1,
        Detected = 0.95;

    public static Detection At(int person, double time)
    {
        var angle = person + (person % 2 - 0.5) * 0.8 * time;
        return new(Pitch * (person % PerRow + 0.5) + Radius * Math.Cos(angle), Pitch * (person / PerRow + 0.5) + Radius * Math.Sin(angle));
    }

    public static Detections[] Scans(int people, double seconds)
    {
        var random = new Random(1);
        Detection Blurred(Detection at) => new(Normal.Sample(random, at.X, Noise), Normal.Sample(random, at.Y, Noise));
        return
        [
            .. Enumerable
                .Range(0, (int)(seconds * Rate))
                .Select(scan => new Detections([
                    .. Enumerable
                        .Range(0, people)
                        .Where(_ => random.NextDouble() < Detected)
                        .Select(person => Blurred(At(person, scan / Rate))),
                    .. Enumerable
                        .Range(0, people)
                        .Select(_ => new Detection(Pitch * PerRow * random.NextDouble(), Pitch * people / PerRow * random.NextDouble())),
                ])),
        ];
    }

    /// <summary>The people whom one track follows, within half a metre, for nine tenths of the scans.</summary>
    public static int Held(int people, IReadOnlyList<Timed<Tracks>> scans) =>
        Enumerable
            .Range(0, people)
            .Count(person =>
                scans
                    .SelectMany(scan =>
                        At(person, scan.Time) is var at
                            ? scan.Value.Items.Where(track => double.Hypot(track.X - at.X, track.Y - at.Y) < 0.5)
                            : []
                    )
                    .CountBy(track => track.Id)
                    .Any(track => track.Value >= 0.9 * scans.Count)
            );
}
