using MathNet.Numerics.Statistics;

namespace Wavegraph.Evaluation.Scoring;

internal readonly record struct Sample(double Time, double X, double Y)
{
    public double DistanceTo(Sample other) => Math.Sqrt((X - other.X) * (X - other.X) + (Y - other.Y) * (Y - other.Y));

    public Sample Towards(Sample other, double share) =>
        new(Time + share * (other.Time - Time), X + share * (other.X - X), Y + share * (other.Y - Y));
}

/// <summary>Where an id is at one of the <see cref="Instants"/>.</summary>
internal readonly record struct Presence(long Instant, int Id, Sample At);

internal sealed record Figure(string Name, double Value, string Unit = "", bool IsFlag = false);

/// <summary>The instants at which tracks and truth are compared.</summary>
internal readonly record struct Instants(double Start, double End)
{
    public const double Step = 0.1;

    public long Count => (long)Math.Ceiling((End - Start) / Step);

    // The step as rounding leaves it at this start, so that an instant on the very edge of a track falls as it does in NumPy.
    public double this[long index] => Start + index * (Start + Step - Start);
}

/// <summary>Each id's positions over time.</summary>
internal sealed class Trajectories
{
    // A longer gap in a track means that it was not there.
    public const double MaxGap = 0.45;
    private const double Reach = Instants.Step / 2 + 1e-9;

    // Beyond this many metres a position is a numerical accident, and its square would overflow later sums.
    private const double Farthest = 1e12;

    // Beyond this many seconds a double cannot tell one instant from the next.
    private const double Latest = 1e13;

    private readonly Dictionary<int, List<Sample>> byId = [];

    public bool IsEmpty => byId.Count == 0;

    public double First => byId.Values.Min(samples => samples[0].Time);

    public double Last => byId.Values.Max(samples => samples[^1].Time);

    /// <summary>The median time from one of an id's positions to its next, or 0 if none has two.</summary>
    public double UsualGap =>
        byId
            .Values.SelectMany(samples => samples.Zip(samples.Skip(1), (earlier, later) => later.Time - earlier.Time))
            .DefaultIfEmpty()
            .Median();

    public static bool IsFinite(Track track) => Math.Abs(track.X) < Farthest && Math.Abs(track.Y) < Farthest;

    public void Add(double time, Tracks tracks)
    {
        if (Math.Abs(time) > Latest)
            throw new InputException($"The time {time:G3} s is too large to score every {Instants.Step} s. Give times in seconds.");
        foreach (var track in tracks.Items)
        {
            if (!IsFinite(track))
                continue;
            if (!byId.TryGetValue(track.Id, out var samples))
                byId[track.Id] = samples = [];
            samples.Add(new(time, track.X, track.Y));
        }
    }

    /// <summary>Who is where, by instant and then by id. It walks each track once, and sorts what it finds.</summary>
    public Presence[] At(Instants instants)
    {
        var present = new List<Presence>();
        foreach (var (id, samples) in byId.OrderBy(track => track.Key))
        {
            var (next, after) = (0L, 0);
            foreach (var sample in samples)
            {
                next = Math.Max(next, (long)Math.Floor((sample.Time - MaxGap - instants.Start) / Instants.Step));
                for (; next < instants.Count && instants[next] <= sample.Time + Reach; next++)
                {
                    while (after < samples.Count && samples[after].Time < instants[next])
                        after++;
                    if (Interpolate(samples, after, instants[next]) is { } position)
                        present.Add(new(next, id, position));
                }
            }
        }

        return [.. present.OrderBy(presence => presence.Instant)];
    }

    private static Sample? Interpolate(List<Sample> samples, int after, double time)
    {
        var (earlier, later) = (samples[Math.Max(after - 1, 0)], samples[Math.Min(after, samples.Count - 1)]);
        var gap = later.Time - earlier.Time;
        var isNear = Math.Min(Math.Abs(time - earlier.Time), Math.Abs(later.Time - time)) <= Reach;
        return isNear || gap is > 0 and <= MaxGap ? earlier.Towards(later, gap > 0 ? (time - earlier.Time) / gap : 0) : null;
    }
}
