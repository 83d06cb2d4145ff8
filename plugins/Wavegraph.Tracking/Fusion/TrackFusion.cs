using Wavegraph.Estimation;

namespace Wavegraph.Tracking.Fusion;

/// <summary>Joins the tracks of several trackers into one set, in which each person stands once.</summary>
/// <remarks>
/// Tracks of different trackers that come within the gate are one person until they part by twice that. Their places are joined by
/// covariance intersection (Julier and Uhlmann), which stays honest however much of their errors the trackers share. A person keeps
/// their id from one tracker's view into the next, if the views overlap.
/// </remarks>
[Node("tracking.fuse")]
public sealed class TrackFusion : Node
{
    // In seconds. A tracker may hide a track for a moment.
    private const double Memory = 2;

    private readonly Dictionary<(int Tracker, int Id), (int Person, double Seen)> known = [];
    private ScanGroups<Tracks> groups = null!;
    private HeldTracks held = null!;
    private int lastPerson;

    /// <summary>The trackers' tracks, on one floor and one clock.</summary>
    public Inputs<Tracks> In { get; } = new();

    /// <summary>The people, at the fastest tracker's rate.</summary>
    public Output<Tracks> Out { get; } = new();

    /// <summary>The furthest apart that two trackers may first see one person.</summary>
    [Parameter(Unit = "m", Min = 0.001, Max = 1000)]
    public double Gate { get; init; } = 0.7;

    /// <summary>The deviation along each axis of a track that has no covariance.</summary>
    [Parameter(Unit = "m", Min = 0.0001, Max = 1000)]
    public double MeasurementNoise { get; init; } = 0.2;

    protected override void Open()
    {
        (groups, held, Out.Header) = (new(In, null, Fuse), new(In), JoinedStreams.Header(In));
        In.OnMessage((tracker, tracks) => groups.Add(tracker, Time, tracks));
    }

    protected override void Advance(double time) => Out.Advance(groups.Advance(time));

    protected override void Finish() => groups.Flush();

    private void Fuse(double time, IReadOnlyList<Timed<Tracks>> scans)
    {
        foreach (var (key, _) in known.Where(entry => time - entry.Value.Seen > Memory))
            known.Remove(key);
        var people = new List<List<(int Tracker, Track Track)>>();
        foreach (var (tracker, tracks) in held.At(time, scans).Index())
        {
            var partners = Hungarian.Within(Gate, tracks, people, (track, person) => Cost((tracker, track), person));
            foreach (var (track, partner) in tracks.Zip(partners))
            {
                if (partner == Hungarian.Unassigned)
                    people.Add([(tracker, track)]);
                else
                    people[partner].Add((tracker, track));
            }
        }

        var fused = new List<Track>();
        foreach (var person in people.OrderByDescending(person => person.Count))
        {
            var id = person.Select(PersonOf).Where(id => !fused.Exists(other => other.Id == id)).Min() ?? ++lastPerson;
            person.ForEach(seen => known[(seen.Tracker, seen.Track.Id)] = (id, time));
            fused.Add(person.Select(seen => seen.Track).Aggregate(Intersect) with { Id = id });
        }

        Out.Send(new([.. fused.OrderBy(track => track.Id)]), time);
    }

    private int? PersonOf((int Tracker, Track Track) seen) =>
        known.TryGetValue((seen.Tracker, seen.Track.Id), out var entry) ? entry.Person : null;

    // Tracks that were one person count as half as far apart, so they stay so while others pass.
    private double Cost((int Tracker, Track Track) seen, List<(int Tracker, Track Track)> person) =>
        person.Min(other =>
            double.Hypot(seen.Track.X - other.Track.X, seen.Track.Y - other.Track.Y)
            / (PersonOf(seen) is { } id && id == PersonOf(other) ? 2 : 1)
        );

    private Track Intersect(Track one, Track other)
    {
        var usual = Matrix2.Diagonal(MeasurementNoise * MeasurementNoise);
        var (a, b) = ((Matrix2.Of(one.Covariance) ?? usual).Inverse(), (Matrix2.Of(other.Covariance) ?? usual).Inverse());

        // The weight that leaves the least area is all or nothing for two circles, which would jump. This one is close to it,
        // and smooth (Fränken and Hüpper, Improved fast covariance intersection for distributed data fusion, 2005).
        var both = (a + b).Determinant;
        var weight = (both - b.Determinant + a.Determinant) / (2 * both);
        var spread = (weight * a + (1 - weight) * b).Inverse().Symmetric();
        var move = (spread * ((1 - weight) * b)).Times(other.X - one.X, other.Y - one.Y);
        var share = (one.HasVelocity, other.HasVelocity) switch
        {
            (true, true) => 1 - weight,
            (_, true) => 1,
            _ => 0,
        };
        return new(one.Id, one.X + move.X, one.Y + move.Y, double.Lerp(one.Vx, other.Vx, share), double.Lerp(one.Vy, other.Vy, share))
        {
            HasVelocity = one.HasVelocity || other.HasVelocity,
            Z = double.IsNaN(one.Z) ? other.Z : one.Z,
            IsMoving = one.IsMoving == true ? true : other.IsMoving ?? one.IsMoving,
            Covariance = new(spread.Xx, spread.Xy, spread.Yy),
        };
    }
}
